"""Whether a lodged claim can still be put right by another (CLAIM-3, CLAIM-13)."""

from datetime import datetime

from claims.models import Claim
from claims.queries.claim_windows import Stage, Window
from claims.queries.deadlines import Deadlines
from claims.queries.series import others_in_series
from p232site.core.london import format_date
from pricing.rules.deadlines import is_late


def may_replace(claim: Claim, now: datetime) -> bool:
    deadline = Deadlines().of(Window.of(claim).binding)
    return deadline is None or not is_late(now, deadline)


def why_not_amended(claim: Claim, now: datetime) -> str:
    """Return the reason why the claim cannot be amended, or "" if it can."""
    if not (claim.stands and claim.can_be_withdrawn):
        return f"{claim} can be amended only while it is lodged and has never been determined."
    if claim.stage == Stage.INTERIM and claim.event.has_ended(now):
        return "The Security Period has ended. Put the figures right in your final claim."
    if (deadline := Deadlines().of(Window.of(claim))) and is_late(now, deadline):
        return f"The time to amend {claim} ended with its deadline, on {format_date(deadline)}."
    return why_overtaken(claim)


def why_overtaken(claim: Claim) -> str:
    """Return which later claim must be amended in place of this one, or "" if there is none.

    An anticipation claim cannot change the Security Period's costs, so it overtakes no final claim.
    """
    if claim.is_black_start:
        return ""
    later = others_in_series(claim).live().filter(position__gt=claim.position)
    if claim.stage == Stage.FINAL:
        later = later.exclude(stage=Stage.ANTICIPATION)
    latest = later.last()
    return f"{latest} states these costs again. Put them right there." if latest else ""
