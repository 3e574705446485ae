"""What a finding would do to an award, worked out with no lock taken and nothing written."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple
from uuid import UUID

from claims.models import Claim
from claims.queries.volumes import baselines_of
from claims.schedules.models import Schedule
from claims.schedules.queries.contents import Contents
from claims.schedules.queries.imbalance_cashflow import Settlement
from claims.schedules.queries.volume_value import Valuation
from claims.schedules.rules.lines import Line
from committee.casework.models import Adjustment
from committee.casework.queries.allowed_figures import (
    as_claimed,
    finding_in,
    series_up_to,
    with_published_volumes,
)
from committee.casework.queries.caseload import Caseload
from committee.casework.queries.figures import exceptional_costs, lines_of, table_of
from committee.casework.queries.findings import findings_in, with_recovery
from committee.casework.rules.adjustments import (
    VOLUME,
    WHOLE_CLAIM,
    Place,
    Table,
    Verdict,
    cost_and_volume,
)
from committee.casework.rules.assessing import assess
from committee.casework.rules.ledger import Finding, column, copy_of
from p232site.core.amounts import ZERO
from p232site.core.errors import Refused
from pricing.reference.queries.volumes import published_volumes
from pricing.rules.volumes import Published


class Effect(NamedTuple):
    award_before: Decimal
    award_after: Decimal
    is_above_claim: bool  # afterwards, which needs a reason of its own (COMMITTEE-8)


def effect_of(
    caseload: Caseload, claim: Claim, adjustment: Adjustment, lines: Sequence[Line] = ()
) -> Effect:
    """Return what an unsaved finding would do to one claim. `lines` are any that it revises.

    `actions.findings.draft_adjustment` makes such a finding from what a person has typed.
    """
    return Effects(caseload).of(claim, adjustment, lines)


class Effects:
    """Tries findings on the stored figures of a caseload's claims, which it reads together."""

    def __init__(self, caseload: Caseload) -> None:
        self._caseload = caseload
        allowed = {c.pk: caseload.assessment(c).schedule or c.schedule for c in caseload.claims}
        self._schedules = {key: schedule for key, schedule in allowed.items() if schedule}

    def of(self, claim: Claim, adjustment: Adjustment, lines: Sequence[Line] = ()) -> Effect:
        before = self.table(claim)
        finding = replace(finding_in(adjustment, claim), revised=table_of(list(lines)))
        if not finding.places_in(before):
            raise Refused(
                "It would apply to nothing: the schedule has no instructed line for that BM Unit "
                "in those Settlement Periods."
            )
        after = self._applied(claim, finding, before)
        allowed = cost_and_volume(after)[0] - self._value_of_volumes(claim, before, after)
        now = findings_in(self._caseload, claim)
        then = replace(now, allowed=allowed, award=now.award_with(allowed - now.allowed))
        award = with_recovery(then, self._caseload.assessment(claim)).award
        return Effect(now.award, award, allowed > now.claimed)

    def table(self, claim: Claim) -> Table:
        """Return the claim's figures as they are allowed so far."""
        if claim.pk in self._schedules:
            return table_of(self._lines[claim.pk])
        stored = self._caseload.assessment(claim).costs
        return {WHOLE_CLAIM: exceptional_costs(claim) | {n: Decimal(c) for n, c in stored.items()}}

    def lines_as_metered(self, claim: Claim) -> list[Line]:
        lines = self._lines.get(claim.pk, [])
        return with_published_volumes(lines, baselines_of(claim), self._published)

    def _applied(self, claim: Claim, finding: Finding, before: Table) -> Table:
        if finding.lifts:  # It acts before the claim's own findings, so they are applied again.
            *earlier, form = series_up_to(self._caseload, claim)
            working = assess([*earlier, replace(form, findings=[*form.findings, finding])])
            return {place: working.ledger.table[place] for place in before}
        after = copy_of(before)
        finding.apply(after, as_claimed(claim)[0] if finding.verdict == Verdict.ALLOW else {})
        return after

    def _value_of_volumes(self, claim: Claim, before: Table, after: Table) -> Decimal:
        if (schedule := self._schedules.get(claim.pk)) is None:
            return ZERO
        if schedule.for_committee and column(before, VOLUME) == column(after, VOLUME):
            return schedule.volume_value
        lines = sorted(lines_of(after, self._lines[claim.pk]))
        valuation = self._valuations[claim.event_id]
        if not all(valuation.terms(*line.day_and_period).suspended for line in lines):
            # Outside a suspension, B depends on the Party's own settlement data (MONEY-3).
            settlement = Settlement.in_force(Schedule(event=claim.event, party_id=claim.party_id))
            valuation = Valuation(claim.event, settlement)
        return sum(valuation.value(lines)[1], ZERO)

    @cached_property
    def _lines(self) -> dict[UUID, list[Line]]:
        """Each Black Start claim's allowed lines, for its instructed periods only."""
        contents, lines = Contents(self._schedules.values()), {}
        for claim in self._caseload.claims:
            if schedule := self._schedules.get(claim.pk):
                instructed = self._caseload.instructed_places(claim)
                valued = contents.valued_lines(schedule)
                lines[claim.pk] = [each.line for each in valued if each.line.place in instructed]
        return lines

    @cached_property
    def _published(self) -> dict[Place, Published]:
        lines = [line for own in self._lines.values() for line in own]
        days, units = {line.day for line in lines}, {line.bm_unit for line in lines}
        return published_volumes(units, min(days), max(days)) if lines else {}

    @cached_property
    def _valuations(self) -> dict[UUID, Valuation]:
        events = {claim.event for claim in self._caseload.claims if claim.pk in self._schedules}
        return {event.pk: Valuation(event) for event in events}
