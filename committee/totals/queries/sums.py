"""The totals as sums of the Parties' figures, for the disclosure guard (COMMITTEE-11)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime
from decimal import Decimal
from uuid import UUID

from claims.models import Claim, Outcome, State
from committee.disclosure.queries import gives_out
from committee.disclosure.rules import Audience, Figure, Sum, terms_of
from committee.totals.models import Release, Share
from committee.totals.queries.tally import Total
from p232site.core.amounts import ZERO
from p232site.core.london import format_moment

# Each Party's figure on each of its directions.
_Accounts = Mapping[int, Mapping[UUID | None, Decimal]]


@gives_out
def released_sums(event_id: UUID) -> Iterator[Sum]:
    claimed: dict[UUID, dict[int, Decimal]] = defaultdict(dict)
    approved: dict[UUID, dict[int, Decimal]] = defaultdict(dict)
    shares = Share.objects.filter(release__event=event_id)
    for key, party, *amounts in shares.values_list("release", "party", "claimed", "approved"):
        claimed[key][party], approved[key][party] = amounts
    history = _History(event_id)
    for release in Release.objects.filter(event=event_id):
        yield from history.sums(claimed[release.pk], approved[release.pk], release)


def sums_to_release(event_id: UUID, claimed: Total, approved: Total) -> list[Sum]:
    return _History(event_id).sums(claimed.by_party, approved.by_party, None)


class _History:
    """Splits a Party's part of a total by direction, since each direction is paid on its own.

    A release keeps one figure for each Party. It is split as the claims and awards then stood, or
    left whole if those do not add up to it.
    """

    def __init__(self, event_id: UUID) -> None:
        claims = Claim.objects.lodged().filter(event=event_id).exclude(direction=None)
        self._claims = claims.order_by("position").values_list(
            "party", "direction", "amount_claimed", "lodged_at", "state", "state_changed_at"
        )
        outcomes = Outcome.objects.issued().filter(claim__in=claims)
        self._awards = outcomes.values_list(
            "claim__party", "claim__direction", "award", "issued_at", "replaced_by__issued_at"
        )

    def sums(
        self, claimed: dict[int, Decimal], approved: dict[int, Decimal], release: Release | None
    ) -> list[Sum]:
        at = release.released_at if release else None
        when = f"on {format_moment(at)}" if at else "in this release"
        step = (release and release.rounded_to) or ZERO
        return [
            Sum(f"the total {name} {when}", Audience.PUBLIC, terms_of(figures), step)
            for name, figures in (
                ("claimed", _split(claimed, self._claimed(at))),
                ("approved", _split(approved, self._approved(at))),
            )
        ]

    def _claimed(self, at: datetime | None) -> _Accounts:
        accounts: dict[int, dict[UUID | None, Decimal]] = defaultdict(dict)
        for party, direction, amount, lodged_at, state, changed_at in self._claims:
            if _by(lodged_at, at) and not (state == State.WITHDRAWN and _by(changed_at, at)):
                accounts[party][direction] = amount or ZERO
        return accounts

    def _approved(self, at: datetime | None) -> _Accounts:
        accounts: dict[int, dict[UUID | None, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
        for party, direction, award, issued_at, replaced_at in self._awards:
            if _by(issued_at, at) and not _by(replaced_at, at):
                accounts[party][direction] += award or ZERO
        return accounts


def _by(moment: datetime | None, at: datetime | None) -> bool:
    """Whether something had happened by `at` or, with no `at`, has happened at all."""
    return moment is not None and (at is None or moment <= at)


def _split(by_party: Mapping[int, Decimal], accounts: _Accounts) -> Iterator[Figure]:
    for party, whole in by_party.items():
        parts = list(accounts.get(party, {}).values())
        yield from (Figure(party, part) for part in (parts if sum(parts) == whole else [whole]))
