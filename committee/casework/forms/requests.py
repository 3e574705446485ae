from typing import Any

from claims.forms.evidence import FilesField
from claims.models import Addressee, InformationRequest
from committee.casework.forms.base import CaseForm
from p232site.accounts.models import Role, User
from p232site.core.forms import DateField, Form, RadioField, TextField

Kind = InformationRequest.Kind


class RequestForm(CaseForm):
    to = RadioField(
        label="Whom are you asking?", error_messages={"required": "Choose whom to ask."}
    )
    question = TextField(
        label="What do you need?",
        help_text="They will read this word for word. Name no other claimant, and give the System "
        "Operator or a distributor no amounts.",
        error_messages={"required": "Say what you need."},
    )
    due_on = DateField(
        label="Answer by",
        help_text="Like 27/3/2026. They have until the end of that day.",
        error_messages={"required": "Enter the date that the answer is due."},
    )

    def fit_to_claim(self) -> None:
        ways: dict[str, tuple[str, dict[str, object]]] = {
            "party": ("The Lead Party, for information", {}),
            "auditor": ("The Lead Party, for an auditor’s statement", {"kind": Kind.AUDITOR}),
            "operator": ("The System Operator", {"addressee": Addressee.SYSTEM_OPERATOR}),
        }
        people = User.objects.with_role(Role.DISTRIBUTOR)
        for person in people.exclude(memberships__party__instructions__event=self.claim.event_id):
            label = f"{person.organisation or 'A distributor'} ({person})"
            ways[str(person.pk)] = label, {"addressee": Addressee.DISTRIBUTOR, "respondent": person}
        field: Any = self.fields["to"]
        field.choices = [(key, label) for key, (label, _) in ways.items()]
        field.coerce = lambda key: ways[key][1]


class AnswerForm(Form):
    answer = TextField(
        rows=8,
        label="Your answer",
        help_text="The committee and its secretariat will read it. The Lead Party will not.",
        error_messages={"required": "Write your answer."},
    )
    uploads = FilesField(label="Files", required=False)
