"""Finding where a release would reveal a few Parties' figures (COMMITTEE-6, COMMITTEE-11)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID

from django.conf import settings

from committee.members.models import Appointment, Declaration
from committee.totals.models import Release, Share
from committee.totals.queries.tally import Total
from p232site.core.amounts import ZERO
from p232site.core.london import format_moment

_Amounts = Mapping[int, Decimal]


class Exposure(NamedTuple):
    sentence: str
    largest: Decimal  # The largest Party figure at risk.


def exposures(claimed: Total, approved: Total, releases: list[Release]) -> Iterator[Exposure]:
    for name, total in (("claimed", claimed), ("approved", approved)):
        yield from _if_few(f"The total {name} comes from", total.by_party)
        yield from _changes(name, total, releases)
        yield from _to_conflicted_members(name, total)
    # With nothing approved, the difference is the total claimed itself.
    if approved.by_party:
        yield from _if_few("Claimed less approved comes from", _less(claimed, approved))


def _changes(name: str, total: Total, releases: list[Release]) -> Iterator[Exposure]:
    """Yield a warning if subtracting an earlier release would reveal a few Parties' figures.

    Every earlier release is tried, and only the first that reveals something is reported.
    """
    shares: dict[UUID, list[tuple[int, Decimal]]] = defaultdict(list)
    for release_id, party_id, amount in Share.objects.filter(release__in=releases).values_list(
        "release", "party", name
    ):
        shares[release_id].append((party_id, amount))
    for release in releases:
        # The change since an empty release is the total itself, which is already checked.
        if (earlier := Total.of(shares[release.pk])).by_party:
            since = format_moment(release.released_at)
            words = f"The change in the total {name} since the release of {since} comes from"
            if found := list(_if_few(words, _less(total, earlier))):
                yield from found
                return


def _to_conflicted_members(name: str, total: Total) -> Iterator[Exposure]:
    """Yield a warning for each member who could work out a Party's figure that is closed to them.

    A member can subtract the claims that they can see. What is left belongs to the Parties with
    which they have a conflict of interest.
    """
    members = Appointment.objects.voting().values("person")
    conflicts = Declaration.objects.filter(conflicted=True, person__in=members)
    hidden: dict[tuple[str, UUID], dict[int, Decimal]] = defaultdict(dict)
    for person, key, party_id in conflicts.values_list("person__name", "person", "party"):
        if party_id in total.by_party:
            hidden[person, key][party_id] = total.by_party[party_id]
    for (person, _), amounts in sorted(hidden.items()):
        if len(amounts) < len(total.by_party):
            words = f"{person} has a conflict. The total {name}, less what they can see, comes from"
            yield from _if_few(words, amounts)


def _less(total: Total, other: Total) -> _Amounts:
    parties = total.by_party.keys() | other.by_party.keys()
    differences = {p: total.by_party.get(p, ZERO) - other.by_party.get(p, ZERO) for p in parties}
    return {party: amount for party, amount in differences.items() if amount}


def _if_few(words: str, amounts: _Amounts) -> Iterator[Exposure]:
    if 0 < (count := len(amounts)) < int(settings.P232_FEWEST_PARTIES):
        parties = "only one Party" if count == 1 else f"only {count} Parties"
        yield Exposure(f"{words} {parties}.", max(map(abs, amounts.values())))
