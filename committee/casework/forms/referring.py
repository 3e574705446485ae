from typing import Any

from django import forms
from django.utils import timezone

from claims.models import UNDECIDED, Claim
from committee.casework.forms.base import CaseForm
from committee.casework.queries.access import cases_for
from committee.members.models import Committee, Referral
from committee.members.queries import committee_for, experts
from p232site.accounts.models import User
from p232site.core.forms import RadioField, TextField


class ReferForm(CaseForm):
    committee = forms.ModelChoiceField(
        Committee.objects.filter(parent=None),
        widget=forms.RadioSelect,
        label="Which committee will decide it?",
        error_messages={"required": "Choose a committee. If none is listed, set one up first."},
    )
    others = forms.ModelMultipleChoiceField(
        Claim.objects.none(),
        widget=forms.CheckboxSelectMultiple,
        required=False,
        label="Refer this Party’s other claims with it",
        help_text="So that the committee can take them together.",
    )

    def fit_to_claim(self) -> None:
        committees = Committee.objects.filter(parent=None)[:2]
        only = committees[0] if len(committees) == 1 else None
        self.initial["committee"] = committee_for(self.claim) or only
        others = cases_for(self.user).filter(party=self.claim.party_id, state__in=UNDECIDED)
        others = others.exclude(pk=self.claim.pk)
        others = others.exclude(pk__in=Referral.objects.deciding().values("claim"))
        if not others.exists():
            del self.fields["others"]
            return
        field: Any = self.fields["others"]
        field.label_from_instance = lambda claim: f"{claim}, for {claim.event}"
        field.queryset = others.select_related("event").order_by("lodged_at")


class AdviserForm(CaseForm):
    adviser = RadioField(
        label="Who is to advise?",
        error_messages={"required": "Choose an adviser. If none is listed, appoint one first."},
    )
    question = TextField(
        label="What advice is wanted?",
        help_text="The Lead Party will not see this, or the advice.",
        error_messages={"required": "Say what advice is wanted."},
    )

    def fit_to_claim(self) -> None:
        advisers: list[User | Committee] = [
            *experts(timezone.now()),
            *Committee.objects.exclude(parent=None),
        ]
        field: Any = self.fields["adviser"]
        field.choices = [(str(each.pk), each.name) for each in advisers]
        field.coerce = {str(each.pk): each for each in advisers}.get
