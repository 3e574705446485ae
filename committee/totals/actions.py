"""Previewing and releasing an event's totals, warning if they expose a Party (COMMITTEE-6)."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from uuid import UUID

from django.core.exceptions import PermissionDenied

from claims.models import Claim
from claims.schedules.actions.price_changes import refresh_schedule
from committee.disclosure.queries import Guard, Verdict
from committee.members.models import events_open_to
from committee.totals.models import Release, Share
from committee.totals.queries.sums import sums_to_release
from committee.totals.queries.tally import Total, total_approved, total_claimed
from committee.totals.rules import rounding_steps
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.amounts import ZERO
from p232site.core.changes import changing
from p232site.core.digests import digest_of_repr
from p232site.core.errors import Refused

_CHANGED = "The totals changed while you were looking. Check them again, then release."


@dataclass(frozen=True)
class Preview:
    claimed: Total
    approved: Total
    latest: Release | None
    warnings: tuple[str, ...]
    exposed: Decimal = ZERO  # The largest Party figure that the warnings concern.

    @property
    def steps(self) -> list[Decimal]:
        """The rounding steps on offer. Choosing any but the largest requires a reason."""
        return rounding_steps(self.exposed) if self.warnings else []

    @property
    def is_news(self) -> bool:
        totals = (self.claimed.amount, self.approved.amount)
        return self.latest is None or totals != self.latest.published

    @property
    def fingerprint(self) -> str:
        """A digest that the form sends back, so that only the previewed figures are released."""
        return digest_of_repr((self.claimed, self.approved, self.warnings))


def preview_release(event_id: UUID) -> Preview:
    return _preview(event_id)[0]


def _preview(event_id: UUID) -> tuple[Preview, Verdict]:
    for claim in Claim.objects.lodged().filter(event=event_id, schedule__stale=True):
        refresh_schedule(claim)
    guard, latest = Guard(event_id), Release.objects.filter(event=event_id).last()
    claimed, approved = total_claimed(event_id), total_approved(event_id)
    verdict = guard.check(sums_to_release(event_id, claimed, approved))
    return Preview(claimed, approved, latest, verdict.warnings, verdict.at_risk), verdict


def release_totals(
    *,
    event_id: UUID,
    fingerprint: str,
    reason: str = "",
    rounded_to: Decimal | None = None,
    by: User,
    now: datetime,
) -> Release:
    require_role(by, Role.SECRETARIAT)
    if not events_open_to(by).filter(pk=event_id).exists():
        raise PermissionDenied("You take no part in this event.")
    preview, verdict = _preview(event_id)
    if not preview.is_news:
        raise Refused("Neither total has changed since the last release.")
    if preview.fingerprint != fingerprint:
        raise Refused(_CHANGED)
    if rounded_to is not None and rounded_to not in preview.steps:
        raise Refused("Choose one of the roundings that are offered.")
    if preview.warnings and not reason.strip() and rounded_to != preview.steps[-1]:
        raise Refused("Give a reason for releasing these figures, or choose the roundest.")
    release = Release(
        rounded_to=rounded_to,
        event_id=event_id,
        number=preview.latest.number + 1 if preview.latest else 1,
        claimed=preview.claimed.amount,
        approved=preview.approved.amount,
        released_at=now,
        released_by=by,
        reason=reason.strip(),
    )
    if preview.latest and release.published == preview.latest.published:
        raise Refused("Rounded like that, neither total has changed since the last release.")
    with changing():
        verdict.require_current()
        if (total_claimed(event_id), total_approved(event_id)) != (
            preview.claimed,
            preview.approved,
        ):
            raise Refused(_CHANGED)
        _save(release, preview)
    return release


def _save(release: Release, preview: Preview) -> None:
    release.save()
    claimed, approved = preview.claimed.by_party, preview.approved.by_party
    Share.objects.bulk_create(
        Share(
            release=release,
            party_id=party_id,
            claimed=claimed.get(party_id, ZERO),
            approved=approved.get(party_id, ZERO),
        )
        for party_id in claimed | approved
    )
    trail.record(
        "totals.released",
        subject=release.event,
        by=release.released_by,
        at=release.released_at,
        claimed=release.claimed,
        approved=release.approved,
        rounded_to=release.rounded_to,
        warnings=preview.warnings,
        reason=release.reason,
    )
