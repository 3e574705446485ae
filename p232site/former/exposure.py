"""The released way to ask what a release would reveal. `Guard` now answers it."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID

from committee.disclosure.queries import Guard
from committee.totals.models import Release
from committee.totals.queries.sums import sums_to_release
from committee.totals.queries.tally import Total


class Exposure(NamedTuple):
    sentence: str
    largest: Decimal


def exposures(claimed: Total, approved: Total, releases: list[Release]) -> Iterator[Exposure]:
    # Only a release says which event is meant. With none, the totals are checked on their own.
    event_id = releases[0].event_id if releases else UUID(int=0)
    verdict = Guard(event_id).check(sums_to_release(event_id, claimed, approved))
    return (Exposure(warning, verdict.at_risk) for warning in verdict.warnings)
