"""Recording what went out, and why it went despite a warning. The caller checks permissions."""

from collections.abc import Iterable
from datetime import datetime

from committee.disclosure.models import ReportedSum
from committee.disclosure.queries import Verdict, reported_sums
from committee.disclosure.rules import Sum
from p232site.accounts.models import User
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.market.models import Event


@change
def let_out(verdict: Verdict, *, what: str, reason: str, by: User, now: datetime) -> None:
    """Let exact sums go out if they give nothing away, or else with a reason on record.

    The entry is about the event, because it tells of other claims than the one being paid.
    """
    verdict.require_current()
    if not verdict.warnings:
        return
    if not reason.strip():
        raise Refused("Give a reason for sending figures from which a Party’s can be worked out.")
    trail.record(
        "event.disclosure_accepted",
        subject=Event.objects.get(pk=verdict.event_id),
        by=by,
        at=now,
        what=what,
        warnings=verdict.warnings,
        reason=reason.strip(),
    )


@change
def record_reported(verdict: Verdict, sums: Iterable[Sum], *, by: User, now: datetime) -> None:
    """Keep those of a report's sums that the Panel has not already had as finely."""
    verdict.require_current()
    event, known = Event.objects.get(pk=verdict.event_id), list(reported_sums(verdict.event_id))
    kept = ReportedSum.objects.bulk_create(
        ReportedSum(
            event=event,
            name=each.name,
            terms=[[party, str(amount), times] for (party, amount), times in each.terms.items()],
            rounded_to=each.step,
            reported_at=now,
        )
        for each in sums
        if not any(old.terms == each.terms and old.step <= each.step for old in known)
    )
    if kept:
        trail.record("event.sums_reported", subject=event, by=by, at=now, sums=len(kept))
