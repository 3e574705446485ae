"""The records behind many claims, read with one query for each kind of record."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Self, TypeVar
from uuid import UUID

from django.db.models import prefetch_related_objects

from claims.models import Appeal, Claim, Outcome
from committee.casework.models import Adjustment, Assessment, Guidance
from committee.casework.queries.shared_units import SharedUnits
from committee.casework.rules.adjustments import Place
from committee.casework.rules.questions import Rival
from p232site.core.amounts import ZERO
from p232site.market.models import Instruction
from pricing.reference.models import Load

_Key = TypeVar("_Key")
_Row = TypeVar("_Row")


def grouped(rows: Iterable[_Row], key: Callable[[_Row], _Key]) -> dict[_Key, list[_Row]]:
    """Group rows by a key. A key with no rows gives an empty list."""
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return groups


def _series_of(claim: Claim) -> tuple[UUID, int, UUID | None]:
    return claim.event_id, claim.party_id, claim.direction_id


class Caseload:
    """Some claims, read afresh with the rest of each one's series.

    Each kind of record is read for all of them when it is first asked for, and then kept.
    """

    def __init__(self, claims: Iterable[Claim]) -> None:
        wanted = list(claims)
        self.event_ids = {claim.event_id for claim in wanted}
        self._party_ids = {claim.party_id for claim in wanted}
        lodged = Claim.objects.lodged().filter(event__in=self.event_ids, party__in=self._party_ids)
        lodged = lodged.select_related("event", "schedule", "assessment__schedule", "completeness")
        series = {_series_of(claim) for claim in wanted}
        self._all = {c.pk: c for c in lodged.order_by("position") if _series_of(c) in series}
        self._series = grouped(self._all.values(), _series_of)
        self.claims = [self._all.setdefault(claim.pk, claim) for claim in wanted]
        self._assessments = {
            key: getattr(claim, "assessment", None) or Assessment(claim=claim)
            for key, claim in self._all.items()
        }
        self._fuel_security = [claim for claim in self._all.values() if not claim.is_black_start]
        prefetch_related_objects(self._fuel_security, "costs")

    @classmethod
    def of(cls, assessment: Assessment) -> Self:
        """Load one claim, taking its assessment as given, with any change not yet saved."""
        caseload = cls([assessment.claim])
        caseload._assessments[assessment.claim_id] = assessment
        return caseload

    def assessment(self, claim: Claim) -> Assessment:
        """Return the claim's assessment as stored, or an empty and unsaved one if it has none."""
        return self._assessments[claim.pk]

    def earlier_claims(self, claim: Claim) -> list[Claim]:
        series = self._series[_series_of(claim)]
        return series[: series.index(claim)] if claim in series else series

    def later_claims(self, claim: Claim) -> list[Claim]:
        return self._series[_series_of(claim)][len(self.earlier_claims(claim)) + 1 :]

    def adjustments(self, claim: Claim) -> list[Adjustment]:
        return self._adjustments[claim.pk]

    def earlier_adjustments(self, claim: Claim) -> list[Adjustment]:
        return [each for other in self.earlier_claims(claim) for each in self.adjustments(other)]

    def outcomes(self, claim: Claim) -> list[Outcome]:
        """Return every decision on the claim, ending with the one that stands."""
        return self._outcomes[claim.pk]

    def earlier_awards(self, claim: Claim) -> Decimal:
        earlier = [] if claim.is_black_start else self.earlier_claims(claim)
        standing = (each for other in earlier for each in self.outcomes(other)[-1:])
        return sum((each.award or ZERO for each in standing), ZERO)

    def has_appeal_waiting(self, claim: Claim) -> bool:
        return claim.pk in self._appealed

    def instructions(self, claim: Claim) -> list[Instruction]:
        return self._instructions[_series_of(claim)]

    def instructed_places(self, claim: Claim) -> set[Place]:
        return {
            (each.bm_unit.code, *period)
            for each in self.instructions(claim)
            for period in each.qualifying_periods()
        }

    def guidance(self, claim: Claim) -> list[Guidance]:
        """Return the guidance in force on the claim's event or series (COMMITTEE-7)."""
        return [
            each
            for each in self._guidance[claim.event_id]
            if each.claim is None or _series_of(each.claim) == _series_of(claim)
        ]

    def rivals(self, claim: Claim) -> list[Rival]:
        return self.shared_units.rivals_of(claim, self.instructions(claim))

    @cached_property
    def shared_units(self) -> SharedUnits:
        return SharedUnits(self._fuel_security)

    @cached_property
    def latest_load(self) -> int | None:
        """The key of the last file of published data to be loaded."""
        return Load.objects.values_list("pk", flat=True).first()

    @cached_property
    def _adjustments(self) -> dict[UUID, list[Adjustment]]:
        assessed = [key for key, each in self._assessments.items() if not is_unsaved(each)]
        rows = Adjustment.objects.filter(assessment__in=assessed)
        by_key = {each.pk: each for each in rows.select_related("bm_unit", "revised")}
        for each in by_key.values():
            each.assessment = self._assessments[each.assessment_id]
            if each.lifts_id:
                each.lifts = by_key[each.lifts_id]
        return grouped(by_key.values(), lambda each: each.assessment_id)

    @cached_property
    def _outcomes(self) -> dict[UUID, list[Outcome]]:
        rows = Outcome.objects.filter(claim__in=self._all).select_related("decision__schedule")
        by_claim = grouped(rows, lambda each: each.claim_id)
        return {key: _in_order_of_replacement(by_claim[key]) for key in self._all}

    @cached_property
    def _appealed(self) -> set[UUID]:
        pending = Appeal.objects.pending().filter(claim__in=self._fuel_security)
        return set(pending.values_list("claim", flat=True))

    @cached_property
    def _instructions(self) -> dict[tuple[UUID, int, UUID | None], list[Instruction]]:
        given = Instruction.objects.qualifying().filter(
            event__in=self.event_ids, lead_party__in=self._party_ids
        )
        return grouped(
            given.select_related("bm_unit"),
            lambda each: (each.event_id, each.lead_party_id, each.direction_id),
        )

    @cached_property
    def _guidance(self) -> dict[UUID, list[Guidance]]:
        given = Guidance.objects.filter(event__in=self.event_ids, withdrawn_at=None)
        return grouped(given.select_related("claim"), lambda each: each.event_id)


def is_unsaved(assessment: Assessment) -> bool:
    return assessment._state.adding


def _in_order_of_replacement(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """Order one claim's outcomes by which replaced which, since two can share a moment."""
    following, ordered = {each.replaces_id: each for each in outcomes}, list[Outcome]()
    while each := following.get(ordered[-1].pk if ordered else None):
        ordered.append(each)
    return ordered
