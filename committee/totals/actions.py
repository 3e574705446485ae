"""Previewing and releasing an event's totals, behind the few-Parties guard (COMMITTEE-6)."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from uuid import UUID

from django.conf import settings
from django.core.exceptions import PermissionDenied

from claims.models import Claim
from claims.schedules.actions.price_changes import refresh_schedule
from committee.members.queries import events_open_to
from committee.totals.models import Release, Share
from committee.totals.queries.tally import ZERO, Total, total_approved, total_claimed
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import format_moment


@dataclass(frozen=True)
class Preview:
    claimed: Total
    approved: Total
    latest: Release | None
    warnings: tuple[str, ...]

    @property
    def is_news(self) -> bool:
        totals = (self.claimed.amount, self.approved.amount)
        return self.latest is None or totals != (self.latest.claimed, self.latest.approved)

    @property
    def fingerprint(self) -> str:
        """Sent back with the release, so that what goes out is what was seen."""
        return hashlib.sha256(
            repr((self.claimed, self.approved, self.warnings)).encode()
        ).hexdigest()


def preview_release(event_id: UUID) -> Preview:
    for claim in Claim.objects.lodged().filter(event=event_id, schedule__stale=True):
        refresh_schedule(claim)
    releases = list(Release.objects.filter(event=event_id).reverse())
    claimed, approved = total_claimed(event_id), total_approved(event_id)
    warnings = (
        *_warnings("claimed", claimed, releases),
        *_warnings("approved", approved, releases),
    )
    return Preview(claimed, approved, releases[0] if releases else None, warnings)


@change
def release_totals(
    *, event_id: UUID, fingerprint: str, reason: str = "", by: User, now: datetime
) -> Release:
    require_role(by, Role.SECRETARIAT)
    if not events_open_to(by).filter(pk=event_id).exists():
        raise PermissionDenied("You take no part in this event.")
    preview = preview_release(event_id)
    if not preview.is_news:
        raise Refused("Neither total has changed since the last release.")
    if preview.fingerprint != fingerprint:
        raise Refused("The totals changed while you were looking. Check them again, then release.")
    if preview.warnings and not reason.strip():
        raise Refused("Give a reason for releasing figures that come from so few Parties.")
    release = Release.objects.create(
        event_id=event_id,
        number=preview.latest.number + 1 if preview.latest else 1,
        claimed=preview.claimed.amount,
        approved=preview.approved.amount,
        released_at=now,
        released_by=by,
        reason=reason.strip(),
    )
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
        by=by,
        at=now,
        claimed=release.claimed,
        approved=release.approved,
        warnings=preview.warnings,
        reason=release.reason,
    )
    return release


def _warnings(name: str, total: Total, releases: list[Release]) -> Iterator[str]:
    """Any two releases can be subtracted, so compare with each, not only with the last."""
    shares: dict[UUID, list[tuple[int, Decimal]]] = defaultdict(list)
    for release_id, party_id, amount in Share.objects.filter(release__in=releases).values_list(
        "release", "party", name
    ):
        shares[release_id].append((party_id, amount))
    if _too_few(len(total.by_party)):
        yield f"The total {name} comes from {_parties(len(total.by_party))}."
    for release in releases:
        earlier = Total.of(shares[release.pk])
        # A change from nothing is the total itself.
        if earlier.by_party and _too_few(count := total.parties_behind_change(earlier)):
            yield (
                f"The change in the total {name} since the release of "
                f"{format_moment(release.released_at)} comes from {_parties(count)}."
            )
            return


def _too_few(count: int) -> bool:
    return 0 < count < int(settings.P232_FEWEST_PARTIES)


def _parties(count: int) -> str:
    return "only one Party" if count == 1 else f"only {count} Parties"
