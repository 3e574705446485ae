from typing import Any

from django.utils.text import capfirst

from committee.casework.forms.base import CaseForm
from committee.casework.forms.findings import DigestsField, FindingForm
from committee.casework.rules.adjustments import VOLUME
from committee.casework.rules.findings import Findings
from committee.casework.rules.questions import Question
from p232site.core.forms import NumberField, RadioField

_ANOTHER = "another"


class QuestionForm(FindingForm):
    reading = RadioField(
        label="What do the figures mean?", error_messages={"required": "Choose what they mean."}
    )
    total = NumberField(places=3, label="The figure allowed", required=False)
    field_order = ["reading", "total", "reason"]

    def __init__(self, *, question: Question, findings: Findings, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        fields: dict[str, Any] = self.fields
        choices = []
        for each in question.readings:
            award = findings.outcome_with(each.effect)
            sums = f"{question.written(each.figure)} allowed, and an award of {award}"
            choices.append((each.name, f"{capfirst(each.label)}: {sums}"))
        fields["reading"].choices = [*choices, (_ANOTHER, "Another figure")]
        unit = "MWh" if question.subject == VOLUME else "pounds"
        fields["total"].help_text = f"Only for “Another figure”. The whole figure, in {unit}."

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("reading") == _ANOTHER:
            data["reading"] = ""
            if "total" in data and data["total"] is None:
                self.add_error("total", "Enter the figure that the committee allows.")


class LookAgainForm(CaseForm):
    seen = DigestsField(required=False)
