"""Recording each BM Unit's zone and side, from the register or from the secretariat."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime

from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.market.models import BMUnit
from p232site.market.rules.loss_zones import SIDES, ZONES, Placing


def register_placings(placings: Mapping[str, Placing]) -> None:
    """Keep what a register shows, inside its load. What it leaves blank stays as it was."""
    held = BMUnit.objects.values_list("code", "registered_loss_zone", "registered_loss_side")
    changed = {
        code: new
        for code, *old in held
        if (new := placings.get(code, Placing()).otherwise(Placing(*old))) != Placing(*old)
    }
    _write("registered", changed)


@change
def set_placings(*, placings: Mapping[str, Placing], by: User, now: datetime) -> None:
    """Give BM Units a zone and a side. Where these are the register's, they still follow it."""
    require_role(by, Role.SECRETARIAT)
    entries, changes = {}, {}
    for code, unit in BMUnit.objects.in_bulk(placings, field_name="code").items():
        new = placings[code]
        if new.zone not in ZONES or new.side not in SIDES:
            raise Refused(f"{code} needs a zone from 1 to {len(ZONES)}, and a side.")
        if new != unit.placing:
            pairs = zip(new, unit.registered_placing, strict=True)
            entries[code] = Placing(*("" if ours == theirs else ours for ours, theirs in pairs))
            changes[code] = {"before": list(unit.placing), "after": list(new)}
    if entries:
        _write("entered", entries)
        trail.record("loss_zone.set", subject=by, by=by, at=now, units=changes)


def _write(source: str, placings: Mapping[str, Placing]) -> None:
    alike = defaultdict(list)
    for code, placing in placings.items():
        alike[placing].append(code)
    for (zone, side), codes in alike.items():
        fields = {f"{source}_loss_zone": zone, f"{source}_loss_side": side}
        BMUnit.objects.filter(code__in=codes).update(**fields)
