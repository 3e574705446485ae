"""The fuel types that the secretariat enters, where the register's are blank or wrong."""

from collections.abc import Collection
from datetime import datetime

from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.market.models import BMUnit
from p232site.market.rules.fuel_types import FUEL_TYPES


@change
def set_fuel_type(*, codes: Collection[str], fuel_type: str, by: User, now: datetime) -> None:
    """Give these BM Units a fuel type that no load changes, or with "" go back to the register."""
    require_role(by, Role.SECRETARIAT)
    if fuel_type and fuel_type not in FUEL_TYPES:
        raise Refused(f"“{fuel_type}” is not one of the fuel types: {', '.join(FUEL_TYPES)}.")
    if not codes:
        raise Refused("Tick at least one BM Unit.")
    units = BMUnit.objects.filter(code__in=codes)
    before = dict(units.values_list("code", "entered_fuel_type"))
    if unknown := sorted(set(codes) - before.keys()):
        raise Refused(f"{unknown[0]} is not in the register of BM Units.")
    if own := units.filter(lead_party__memberships__user=by).first():
        raise Refused(f"You act for the Lead Party of {own}, so a colleague must set its type.")
    if changed := {code: was for code, was in before.items() if was != fuel_type}:
        units.update(entered_fuel_type=fuel_type)
        trail.record("fuel_type.set", subject=by, by=by, at=now, to=fuel_type, before=changed)
