"""Which Fuel Security claims are for the same BM Units as another Party's (CLAIM-12)."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID

from claims.models import Claim, Generator, State
from committee.casework.queries.figures import exceptional_costs
from committee.casework.rules.questions import Rival
from p232site.market.models import Instruction


class _Series(NamedTuple):
    latest: UUID
    units: set[str]


class SharedUnits:
    """The BM Units in every live /02 under the directions of some claims."""

    def __init__(self, claims: Sequence[Claim]) -> None:
        lodged = Claim.objects.lodged().filter(direction__in={each.direction_id for each in claims})
        self.named: dict[UUID, set[str]] = defaultdict(set)  # by the claim's Generators
        for key, units in Generator.objects.filter(claim__in=lodged).values_list(
            "claim", "bm_units"
        ):
            self.named[key].update(units)
        self._units: dict[UUID, set[str]] = defaultdict(set)
        self.signed_spans: dict[UUID, set[tuple[str, str, str]]] = defaultdict(set)
        self._live: dict[UUID | None, dict[int, _Series]] = defaultdict(dict)
        for key, direction, party, state, signed_for in lodged.order_by("position").values_list(
            "pk", "direction", "party", "state", "signed_copy__content__instructions"
        ):
            units = self.named[key] | {each["bm_unit"] for each in signed_for or ()}
            self._units[key] = units
            self.signed_spans[key] = {
                (s["bm_unit"], s["from"], s["until"]) for s in signed_for or ()
            }
            if state not in (State.WITHDRAWN, State.INVALID):
                before = self._live[direction].get(party)
                self._live[direction][party] = _Series(
                    key, units | (before.units if before else units)
                )
        keys = {series.latest for claim in claims for series in self._sharing_with(claim)}
        rivals = Claim.objects.filter(pk__in=keys).select_related("assessment")
        self._rivals = {each.pk: each for each in rivals.prefetch_related("costs")}

    def rivals_of(self, claim: Claim, instructions: Sequence[Instruction]) -> list[Rival]:
        """Return the latest live claim of each other Party that claims for one of its units."""
        rivals, taken_over = [], {each.bm_unit.code for each in instructions if _is_later(each)}
        for series in self._sharing_with(claim):
            other, units = self._rivals[series.latest], series.units & self._units[claim.pk]
            costs = exceptional_costs(other)
            if other.state == State.DETERMINED and hasattr(other, "assessment"):
                costs |= {name: Decimal(cost) for name, cost in other.assessment.costs.items()}
            came_first = series.units <= taken_over
            rivals.append(Rival(other.reference, tuple(sorted(units)), costs, came_first))
        return sorted(rivals, key=lambda rival: rival.reference)

    def _sharing_with(self, claim: Claim) -> list[_Series]:
        return [
            series
            for party, series in self._live[claim.direction_id].items()
            if party != claim.party_id and series.units & self._units[claim.pk]
        ]


def _is_later(instruction: Instruction) -> bool:
    """Whether its Party came to the unit after another, by a sale or by being named instead."""
    is_named_instead = bool(instruction.lead_party_reason) and not instruction.has_changed_hands
    return bool(instruction.taken_over_on) or is_named_instead
