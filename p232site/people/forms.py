from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from tbxforms.choices import Choice

from p232site.accounts.models import PartyRole, Role, User
from p232site.core.forms import Form, RadioField
from p232site.market.models import Party

PASSWORD_HINT = "At least 12 characters. Three or four unrelated words work well."  # noqa: S105

_WHAT_THEY_DO = {
    Role.SECRETARIAT: "Sees every lodged claim, and runs events and sessions. No vote.",
    Role.COMMITTEE: "Sees nothing until the secretariat records their appointment.",
    Role.SYSTEM_OPERATOR: "Records events and instructions. Sees no amounts.",
    Role.DISTRIBUTOR: "Answers the committee's requests. Sees no amounts.",
    Role.AUTHORITY: "Sees Fuel Security applications, and records guidance and approvals.",
    Role.ADMINISTRATOR: "Looks after accounts. Sees no claims.",
    PartyRole.PREPARER: "Sees and prepares the Party's claims, but cannot sign.",
    PartyRole.SIGNATORY: "A director or Category A Authorised Person. Signs, and manages people.",
}


def _role_field(kind: type[Role] | type[PartyRole]) -> RadioField:
    return RadioField(
        choices=[Choice(role.value, role.label, hint=_WHAT_THEY_DO[role]) for role in kind],
        coerce=kind,
        error_messages={"required": "Choose a role."},
    )


class InviteeForm(Form):
    name = forms.CharField(
        label="Full name", max_length=200, error_messages={"required": "Enter their name."}
    )
    email = forms.EmailField(
        label="Email address",
        max_length=254,
        help_text="Check it carefully: whoever reads this mailbox can accept the invitation.",
        error_messages={"required": "Enter their email address."},
    )


class StaffInvitationForm(InviteeForm):
    role = _role_field(Role)


class FirstSignatoryForm(InviteeForm):
    field_order = ["party"]

    party = forms.ModelChoiceField(
        Party.objects.all(),
        empty_label="",
        help_text="Parties come from the list of BM Units, which the secretariat loads.",
        error_messages={"required": "Choose a Party."},
    )


class PartyRoleForm(Form):
    role = _role_field(PartyRole)


class PartyInvitationForm(PartyRoleForm, InviteeForm):
    pass


class NewAccountForm(Form):
    name = forms.CharField(
        label="Full name", max_length=200, error_messages={"required": "Enter your name."}
    )
    organisation = forms.CharField(max_length=200, required=False)
    password = forms.CharField(
        label="Choose a password",
        help_text=PASSWORD_HINT,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        error_messages={"required": "Choose a password."},
    )
    password_again = forms.CharField(
        label="Type it again",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        error_messages={"required": "Type the password again."},
    )

    def clean_password(self) -> Any:
        password = self.cleaned_data["password"]
        validate_password(password, User(email=self.initial["email"], name=self["name"].data))
        return password

    def clean_password_again(self) -> Any:
        if self.cleaned_data["password_again"] != self["password"].data:
            raise forms.ValidationError("The two passwords are not the same.")
        return self.cleaned_data["password_again"]
