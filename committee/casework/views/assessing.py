from functools import cached_property
from typing import Any, TypeVar

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from committee.casework.access import require_pen, require_vote
from committee.casework.actions.assessing import (
    add_adjustment,
    find_nothing_in_lacking_periods,
    give_reasons,
    lacking_places,
    lift_finding,
    remove_adjustment,
)
from committee.casework.figures import subjects_of
from committee.casework.findings import Findings, Step, assessment_of, findings_of, step_of
from committee.casework.models import FINAL_ENOUGH, Adjustment, Assessment
from committee.casework.reckoning import Verdict
from committee.casework.rules.checks import periods
from committee.casework.views.base import CaseForm, CaseView
from p232site.core.amounts import format_money
from p232site.core.forms import MoneyField, NumberField, TextField
from p232site.market.models import BMUnit
from p232site.market.periods import SettlementPeriod

_Form = TypeVar("_Form", bound=CaseForm)

PARTY_READS = "The Lead Party will read this in the notice."


class AdjustmentForm(CaseForm):
    subject = forms.ChoiceField(
        label="What is the finding about?", error_messages={"required": "Choose what it is about."}
    )
    bm_unit = forms.ModelChoiceField(
        BMUnit.objects.none(),
        to_field_name="code",
        label="BM Unit",
        required=False,
        empty_label="All the BM Units",
    )
    first = forms.TypedChoiceField(label="From", required=False, empty_value=None)
    last = forms.TypedChoiceField(label="Up to and including", required=False, empty_value=None)
    verdict = forms.TypedChoiceField(
        label="What does the committee find?",
        coerce=Verdict,
        widget=forms.RadioSelect,
        choices=[
            (Verdict.ALLOW.value, "Allow it as claimed"),
            (Verdict.ADJUST.value, "Adjust it to a new total, higher or lower"),
            (Verdict.REFUSE.value, "Refuse it"),
        ],
        error_messages={"required": "Choose whether to allow, adjust or refuse it."},
    )
    total = NumberField(
        places=3,
        label="New total",
        required=False,
        help_text="Only if you are adjusting. In pounds, or for a volume in MWh. It is shared "
        "among the units and periods chosen, in proportion to their figures.",
    )
    reason = TextField(
        rows=4, help_text=PARTY_READS, error_messages={"required": "Give the reason."}
    )

    def fit_to_claim(self) -> None:
        fields: dict[str, Any] = self.fields
        subjects = [(name, subject.label) for name, subject in subjects_of(self.claim).items()]
        fields["subject"].choices = [("", "Choose one"), *subjects]
        schedule = assessment_of(self.claim).schedule or self.claim.schedule
        if schedule is None:
            del fields["bm_unit"], fields["first"], fields["last"]
            fields["total"].help_text = "Only if you are adjusting. In pounds."
            return
        fields["bm_unit"].queryset = BMUnit.objects.filter(pk__in=schedule.units.values("bm_unit"))
        by_key = {
            f"{day}/{number}": SettlementPeriod(day, number)
            for day, number in schedule.periods.values_list("day", "period")
        }
        for name in ("first", "last"):
            named = [(key, str(period)) for key, period in by_key.items()]
            fields[name].choices = [("", f"The {name} period"), *named]
            fields[name].coerce = by_key.get


class FindingView(CaseView[_Form]):
    """Beside the figures as they stand. Afterwards it says what happened to the award."""

    template_name = "casework/adjust.html"
    section = "assessment"

    @cached_property
    def findings(self) -> Findings:
        require_vote(self.user, self.claim, self.now)
        return findings_of(assessment_of(self.claim))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(findings=self.findings, **kwargs)

    def form_valid(self, form: _Form) -> HttpResponse:
        self.award_before = self.findings.award
        return super().form_valid(form)

    def recorded(self, adjustment: Adjustment) -> str:
        award = findings_of(assessment_of(self.claim)).award
        return self.done(
            f"Recorded. {step_of(adjustment, self.claim).finding}. The award as assessed was "
            f"{format_money(self.award_before)}, and is now {format_money(award)}."
        )


class AdjustView(FindingView[AdjustmentForm]):
    form_class = AdjustmentForm
    title = "Allow, adjust or refuse"
    button = "Record the finding"

    def get_initial(self) -> dict[str, Any]:
        return {"bm_unit": self.request.GET.get("unit")}

    def perform(self, data: dict[str, Any]) -> str:
        adjustment = add_adjustment(claim_id=self.claim.pk, by=self.user, now=self.now, **data)
        return self.recorded(adjustment)


class FindingForm(CaseForm):
    reason = TextField(
        rows=4, help_text=PARTY_READS, error_messages={"required": "Give the reason."}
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

    def perform(self, data: dict[str, Any]) -> str:
        about = {"claim_id": self.claim.pk, "adjustment_id": self.kwargs["key"]}
        return self.recorded(lift_finding(by=self.user, now=self.now, **about, **data))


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
        found = find_nothing_in_lacking_periods(
            claim_id=self.claim.pk, by=self.user, now=self.now, **data
        )
        return self.recorded(found)


class RemoveAdjustmentView(CaseView[CaseForm]):
    form_class = CaseForm
    section = "assessment"
    title = button = "Remove this finding"
    warning = True

    @cached_property
    def step(self) -> Step:
        require_vote(self.user, self.claim, self.now)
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
        remove_adjustment(claim_id=self.claim.pk, adjustment_id=key, by=self.user, now=self.now)
        return self.done(f"Removed. {finding}.")


class ReasonsForm(CaseForm):
    reasons = TextField(
        rows=8,
        label="Reasons for the determination",
        help_text="Each finding’s own reason is added for you.",
        error_messages={"required": "Give the reasons for the determination."},
    )
    above_claim = TextField(
        rows=3,
        label="Why more is allowed than was claimed",
        error_messages={"required": "Say why more is allowed than was claimed, or check the sum."},
    )
    allowed = MoneyField(widget=forms.HiddenInput, required=False)
    regard_to_guidance = TextField(
        rows=3,
        label="How the committee took account of the Authority’s guidance",
        help_text="Needed if the Authority has given guidance or excluded costs (G2.2.2, G5.7).",
        required=False,
    )
    other_changes = TextField(
        rows=3,
        label="Other changes in the BM Units’ operation",
        help_text="Any, besides the volumes, that the committee finds came of the instructions "
        "(G3.3.4(c)).",
        required=False,
    )
    settlement_run = forms.ChoiceField(
        label="Settlement Run",
        help_text="The latest run for the days of the event. The figures rest on it (G1.2.1).",
        choices=[("", "Choose one"), *FINAL_ENOUGH],
        error_messages={"required": "Choose the Settlement Run."},
    )
    revision = forms.IntegerField(widget=forms.HiddenInput)

    def fit_to_claim(self) -> None:
        if not self.claim.is_black_start:
            del self.fields["other_changes"], self.fields["settlement_run"]
        self.findings = findings = findings_of(assessment_of(self.claim))
        self.initial["allowed"] = findings.allowed
        if findings.allowed <= findings.claimed:
            del self.fields["above_claim"], self.fields["allowed"]
            return
        self.fields["above_claim"].help_text = (
            f"{format_money(findings.allowed)} is allowed, and {format_money(findings.claimed)} "
            "was claimed. Check the findings for a mistyped digit before you explain it."
        )

    def clean(self) -> None:
        """The reason must be for the sum that its writer saw."""
        allowed = self.findings.allowed
        if self.cleaned_data.pop("allowed", allowed) != allowed:
            self.add_error("above_claim", "The sum allowed has changed since you opened this page.")
            self.show_again(allowed=allowed)


class ReasonsView(CaseView[ReasonsForm]):
    form_class = ReasonsForm
    template_name = "casework/reasons.html"
    section = "assessment"
    title = "Reasons for the notice"
    button = "Save the reasons"

    @cached_property
    def assessment(self) -> Assessment:
        require_pen(self.user, self.claim, self.now)
        return assessment_of(self.claim)

    def get_initial(self) -> dict[str, Any]:
        return {
            **forms.model_to_dict(self.assessment),
            "revision": self.assessment.wording_revision,
        }

    def form_invalid(self, form: ReasonsForm) -> HttpResponse:
        latest = assessment_of(self.claim)
        overtaken = form.cleaned_data.get("revision") != latest.wording_revision
        form.show_again(revision=latest.wording_revision)
        return self.render_to_response(
            self.get_context_data(form=form, theirs=latest if overtaken else None)
        )

    def perform(self, data: dict[str, Any]) -> str:
        give_reasons(claim_id=self.claim.pk, by=self.user, now=self.now, **data)
        return self.done("The reasons have been saved.")
