from typing import Any

from django import forms

from committee.casework.models import FINAL_ENOUGH
from committee.members.models import Committee
from p232site.accounts.models import Role, User
from p232site.core.forms import Form, TextField


class BatchForm(Form):
    """A form that posts back the references shown, so a claim lodged meanwhile is left out."""

    references = forms.CharField(
        widget=forms.HiddenInput, error_messages={"required": "Choose some claims first."}
    )


class AssignForm(BatchForm):
    owner = forms.ModelChoiceField(
        User.objects.with_role(Role.SECRETARIAT),
        label="Who will look after them?",
        empty_label="Nobody",
        required=False,
    )

    def conditional_fields_to_show_as_required(self) -> list[str]:
        return ["owner"]


class ReferManyForm(BatchForm):
    committee = forms.ModelChoiceField(
        Committee.objects.filter(parent=None),
        widget=forms.RadioSelect,
        label="Which committee will decide them?",
        error_messages={"required": "Choose a committee. If none is listed, set one up first."},
    )

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if len(committees := Committee.objects.filter(parent=None)[:2]) == 1:
            self.initial["committee"] = committees[0]


class StandardReasonsForm(BatchForm):
    reasons = TextField(
        rows=6,
        label="Reasons for the determination",
        help_text="Each Lead Party will read this word for word, so name none of them.",
        initial="The committee finds that the costs claimed were reasonably and prudently "
        "incurred, as a direct result of complying with the instructions or direction. It allows "
        "the claim as it was made.",
        error_messages={"required": "Give the reasons for the determination."},
    )
    settlement_run = forms.ChoiceField(
        label="Settlement Run",
        help_text="Needed for Black Start claims: the run that the figures rest on (G1.2.1).",
        choices=[("", "Choose one"), *FINAL_ENOUGH],
        required=False,
    )
    regard_to_guidance = TextField(
        rows=3,
        label="How the committee took account of the Authority’s guidance",
        help_text="Used only for claims on which it has given some (G2.2.2, G5.7).",
        required=False,
    )

    def conditional_fields_to_show_as_required(self) -> list[str]:
        return ["settlement_run"]
