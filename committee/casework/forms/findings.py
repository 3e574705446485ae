from typing import Any
from urllib.parse import parse_qsl, urlencode

from django import forms

from committee.casework.actions.assessments import assessment_of
from committee.casework.forms.base import CaseForm
from committee.casework.models import FINAL_ENOUGH
from committee.casework.queries.facts import facts_of
from committee.casework.queries.figures import subjects_of
from committee.casework.rules.adjustments import Verdict
from p232site.core.amounts import format_money
from p232site.core.forms import MoneyField, NumberField, TextField
from p232site.core.periods import SettlementPeriod
from p232site.market.models import BMUnit

PARTY_READS = "The Lead Party will read this in the notice."
_REASON = TextField(rows=4, help_text=PARTY_READS, error_messages={"required": "Give the reason."})


class DigestsField(forms.Field):
    """The digests of the facts that a page showed, sent back with its form (COMMITTEE-12)."""

    widget = forms.HiddenInput

    def prepare_value(self, value: Any) -> Any:
        return urlencode(value) if isinstance(value, dict) else value

    def to_python(self, value: Any) -> dict[str, str]:
        return dict(parse_qsl(value or ""))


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
    reason = _REASON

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


class FindingForm(CaseForm):
    reason = _REASON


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
    recover_excess = TextField(rows=3, label="Why earlier awards are recovered", required=False)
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
    seen = DigestsField(required=False)

    def fit_to_claim(self) -> None:
        if not self.claim.is_black_start:
            del self.fields["other_changes"], self.fields["settlement_run"]
        self.facts = facts_of(assessment_of(self.claim))
        findings = self.facts.findings
        self.initial.update(allowed=findings.allowed, seen=self.facts.digests)
        self.fields["recover_excess"].help_text = (
            f"{format_money(findings.earlier_awards)} has been awarded on earlier claims, and "
            f"{format_money(findings.allowed)} is allowed to date. With a reason, the Party repays "
            f"the {format_money(findings.excess)} between them. Without one, it keeps that."
        )
        if not findings.excess:
            del self.fields["recover_excess"]
        if findings.allowed <= findings.claimed:
            del self.fields["above_claim"]
            return
        self.fields["above_claim"].help_text = (
            f"{format_money(findings.allowed)} is allowed, and {format_money(findings.claimed)} "
            "was claimed. Check the findings for a mistyped digit before you explain it."
        )

    def clean(self) -> None:
        """Reject a reason that explains a sum, if that sum has changed since it was shown."""
        allowed = self.facts.findings.allowed
        if self.cleaned_data.pop("allowed", None) not in (None, allowed):
            for name in self.cleaned_data.keys() & {"above_claim", "recover_excess"}:
                self.add_error(name, "The sum allowed has changed since you opened this page.")
            self.show_again(allowed=allowed, seen=self.facts.digests)


class RevisionForm(CaseForm):
    schedule = forms.FileField(
        label="Revised schedule",
        help_text="A workbook or CSV file.",
        error_messages={"required": "Choose the file."},
    )
    reason = _REASON
