from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeVar

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from claims.queries.volumes import baselines_of
from claims.schedules.rules.lines import Line
from committee.casework.actions.assessments import assessment_of, current_caseload
from committee.casework.actions.findings import (
    find_nothing_in_lacking_periods,
    find_volumes_as_metered,
    lift_finding,
    remove_adjustment,
)
from committee.casework.forms.base import CaseForm
from committee.casework.forms.findings import FindingForm
from committee.casework.models import Adjustment
from committee.casework.queries.access import require_edit_permission
from committee.casework.queries.allowed_figures import lacking_places, lines_as_metered
from committee.casework.queries.effects import Effect, effect_of
from committee.casework.queries.findings import findings_of, step_of
from committee.casework.rules.adjustments import VOLUME, Verdict
from committee.casework.rules.checks import periods
from committee.casework.rules.findings import Findings, Step
from committee.casework.views.base import CaseView
from p232site.core.amounts import format_money
from p232site.core.periods import SettlementPeriod
from pricing.rules.volumes import Baseline

_Form = TypeVar("_Form", bound=CaseForm)


class FindingView(CaseView[_Form]):
    """A form for a finding, shown beside the current figures. It reports how the award changed."""

    template_name = "casework/adjust.html"
    section = "assessment"

    @cached_property
    def findings(self) -> Findings:
        require_edit_permission(self.user, self.claim, self.now)
        return findings_of(assessment_of(self.claim))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(findings=self.findings, **kwargs)

    def form_valid(self, form: _Form) -> HttpResponse:
        self.award_before = self.findings.award
        return super().form_valid(form)

    def effect(self, adjustment: Adjustment, lines: Sequence[Line] = ()) -> Effect:
        caseload = current_caseload([self.claim])
        return effect_of(caseload, caseload.claims[0], adjustment, lines)

    def recorded(self, adjustment: Adjustment) -> str:
        award = findings_of(assessment_of(self.claim)).award
        return self.done(
            f"Recorded. {step_of(adjustment, self.claim).finding}. The award as assessed was "
            f"{format_money(self.award_before)}, and is now {format_money(award)}."
        )


class LiftView(FindingView[FindingForm]):
    form_class = FindingForm
    title = "Lift an earlier finding"
    button = "Lift the finding"

    @cached_property
    def step(self) -> Step:
        for step in self.findings.steps:
            if (step.key, step.source) == (str(self.kwargs["key"]), "carried"):
                return step
        raise Http404

    @property
    def introduction(self) -> str:
        return (
            f"{self.step.finding}. {self.step.reason}\n\nIt changes this claim’s costs by "
            f"{format_money(self.step.cost_change)}. Once lifted, it no longer applies to this "
            "claim or to any that follows it."
        )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        lifted = Adjustment.objects.get(pk=self.step.key)
        lifting = Adjustment(verdict=Verdict.LIFT, subject=lifted.subject, lifts=lifted)
        return super().get_context_data(effect=self.effect(lifting), **kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        about = {"claim_id": self.claim.pk, "adjustment_id": self.kwargs["key"]}
        return self.recorded(lift_finding(**about, **data, **self.acting))


class LackingPeriodsView(FindingView[FindingForm]):
    form_class = FindingForm
    title = "Periods that the claim lacks"
    button = "Find no cost and no volume"

    @property
    def introduction(self) -> str:
        if not (lacking := lacking_places(assessment_of(self.claim))):
            return "The claim lacks no instructed period."
        unit, day, number = lacking[0]
        return (
            f"It has no figures for {periods(len(lacking), 'instructed ')}, starting with {unit} "
            f"in {SettlementPeriod(day, number)}. A determination must cover them (G3.3.3).\n\n"
            "This finds that they had no cost and no change in volume. If they had either, upload "
            "a revised schedule instead: a period that made a gain counts against the rest."
        )

    def perform(self, data: dict[str, Any]) -> str:
        found = find_nothing_in_lacking_periods(claim_id=self.claim.pk, **data, **self.acting)
        return self.recorded(found)


class MeteredView(FindingView[FindingForm]):
    form_class = FindingForm
    title = "Set the volumes to those metered"
    button = "Record the finding"

    def get_initial(self) -> dict[str, Any]:
        return {"reason": "The committee prefers Elexon’s published volumes to those claimed."}

    @cached_property
    def lines(self) -> list[Line]:
        return lines_as_metered(assessment_of(self.claim))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        revision = Adjustment(verdict=Verdict.REVISE, subject=VOLUME)
        effect = self.effect(revision, self.lines) if self.lines else None
        return super().get_context_data(effect=effect, **kwargs)

    @property
    def introduction(self) -> str:
        if not (lines := self.lines):
            return "Every volume for which Elexon’s data is loaded agrees with it already."
        baselines = {baselines_of(self.claim).of(line.bm_unit) for line in lines}
        less = " less notified" * (baselines == {Baseline.NOTIFIED})
        less += ", less the baseline that each unit was filled on" * (len(baselines) > 1)
        return (
            f"The volume in {periods(len(lines))} becomes metered{less}. The costs stay, and so "
            "does any volume for which no data is loaded."
        )

    def perform(self, data: dict[str, Any]) -> str:
        acting = {"claim_id": self.claim.pk, "by": self.user, "now": self.now, **data}
        return self.recorded(find_volumes_as_metered(**acting))


class RemoveFindingView(CaseView[CaseForm]):
    form_class = CaseForm
    section = "assessment"
    title = button = "Remove this finding"
    warning = True

    @cached_property
    def step(self) -> Step:
        require_edit_permission(self.user, self.claim, self.now)
        adjustments = Adjustment.objects.filter(assessment=self.claim.pk)
        return step_of(get_object_or_404(adjustments, pk=self.kwargs["key"]), self.claim)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        self.introduction = (
            f"{self.step.finding}. {self.step.reason}\n\nThe figures will be worked out again "
            "without it, and any votes already cast on this claim will be void."
        )
        return super().get_context_data(**kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        finding, key = self.step.finding, self.kwargs["key"]
        remove_adjustment(claim_id=self.claim.pk, adjustment_id=key, **self.acting)
        return self.done(f"Removed. {finding}.")
