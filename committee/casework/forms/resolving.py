from typing import Any

from django import forms
from tbxforms.choices import Choice

from claims.rules.checks import Check
from committee.casework.actions.assessments import current_caseload
from committee.casework.forms.base import CaseForm
from committee.casework.queries.access import cases_for
from committee.casework.queries.checks import checks_for_reader
from committee.casework.queries.facts import facts_in
from committee.casework.rules.resolutions import can_be_resolved, key_of
from p232site.core.amounts import format_money
from p232site.core.forms import TextField

NOTE = TextField(
    rows=3,
    label="Why do you accept it?",
    help_text="The minutes and the payment’s approver show this. The Lead Party does not see it. "
    "Name no other claimant.",
    error_messages={"required": "Say why you accept it."},
)


class _KeysField(forms.MultipleChoiceField):
    def valid_value(self, value: str) -> bool:
        """Pass any key to the action, which can tell a double click from a changed warning."""
        return True


class AcceptanceForm(CaseForm):
    keys = _KeysField(
        label="Which warnings do you accept?",
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Tick the warnings that you accept."},
    )
    note = NOTE

    def fit_to_claim(self) -> None:
        caseload, key = current_caseload([self.claim]), self.claim.pk
        facts = facts_in(caseload)
        checks = checks_for_reader(caseload.claims, facts, cases_for(self.user))[key]
        self.warnings = {key_of(each, facts[key]): each for each in checks if can_be_resolved(each)}
        field: Any = self.fields["keys"]
        field.choices = [
            Choice(k, each.topic, hint=_hint(each)) for k, each in self.warnings.items()
        ]


def _hint(warning: Check) -> str:
    at_stake = f" At stake: {format_money(warning.at_stake)}." if warning.at_stake else ""
    return warning.sentence + at_stake
