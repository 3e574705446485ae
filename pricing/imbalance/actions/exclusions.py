"""Periods that the System Operator says were not normal operation (REQ 1.2; PRICE-2)."""

from collections.abc import Sequence
from datetime import datetime
from uuid import UUID

from p232site.accounts.models import User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.market.queries.instructions import RECORDERS
from pricing.imbalance.models import Exclusion


@change
def record_exclusions(
    *, exclusions: Sequence[Exclusion], by: User, now: datetime
) -> list[Exclusion]:
    """Save the exclusions that are not already on record, and return them."""
    require_role(by, *RECORDERS)
    added = not_on_record(exclusions)
    for exclusion in added:
        exclusion.save()
        details = {"periods": str(exclusion), "reason": exclusion.reason}
        trail.record("exclusion.recorded", subject=exclusion, by=by, at=now, **details)
    return added


def not_on_record(exclusions: Sequence[Exclusion]) -> list[Exclusion]:
    known = {(each.day, each.numbers) for each in Exclusion.objects.all()}
    unknown = []
    for exclusion in exclusions:
        if (identity := (exclusion.day, exclusion.numbers)) not in known:
            known.add(identity)
            unknown.append(exclusion)
    return unknown


@change
def remove_exclusion(*, exclusion_id: UUID, reason: str, by: User, now: datetime) -> None:
    require_role(by, *RECORDERS)
    exclusion = Exclusion.objects.filter(pk=exclusion_id).first()
    if exclusion is None:
        raise Refused("That exclusion has already been removed.")
    details = {"periods": str(exclusion), "reason": reason}
    trail.record("exclusion.removed", subject=exclusion, by=by, at=now, **details)
    exclusion.delete()
