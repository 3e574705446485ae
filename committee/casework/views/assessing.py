from functools import cached_property
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from committee.casework.access import require_pen, require_vote
from committee.casework.actions.assessing import add_adjustment, give_reasons, remove_adjustment
from committee.casework.figures import subjects_of
from committee.casework.findings import Step, assessment_of, findings_of, step_of
from committee.casework.models import Adjustment, Assessment, SettlementRun
from committee.casework.reckoning import Verdict
from committee.casework.views.base import CaseForm, CaseView
from p232site.core.forms import NumberField, TextField
from p232site.market.models import BMUnit
from p232site.market.periods import SettlementPeriod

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
        periods = {
            f"{day}/{number}": SettlementPeriod(day, number)
            for day, number in schedule.periods.values_list("day", "period")
        }
        for name in ("first", "last"):
            named = [(key, str(period)) for key, period in periods.items()]
            fields[name].choices = [("", f"The {name} period"), *named]
            fields[name].coerce = periods.get


class AdjustView(CaseView[AdjustmentForm]):
    form_class = AdjustmentForm
    template_name = "casework/adjust.html"
    section = "assessment"
    title = "Allow, adjust or refuse"
    button = "Record the finding"

    def get_initial(self) -> dict[str, Any]:
        return {"bm_unit": self.request.GET.get("unit")}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        require_vote(self.user, self.claim, self.now)
        return super().get_context_data(findings=findings_of(assessment_of(self.claim)), **kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        adjustment = add_adjustment(claim_id=self.claim.pk, by=self.user, now=self.now, **data)
        return self.done(f"Recorded. {step_of(adjustment, self.claim).finding}.")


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
        choices=[("", "Choose one"), *SettlementRun.choices],
        error_messages={"required": "Choose the Settlement Run."},
    )
    revision = forms.IntegerField(widget=forms.HiddenInput)

    def fit_to_claim(self) -> None:
        if not self.claim.is_black_start:
            del self.fields["other_changes"], self.fields["settlement_run"]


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
