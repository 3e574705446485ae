from typing import Any

from django import forms

from committee.casework.actions.referring import refer_to_committee
from committee.casework.views.base import CaseForm, CaseView
from committee.members.access import committee_for
from committee.members.models import Committee


class ReferForm(CaseForm):
    committee = forms.ModelChoiceField(
        Committee.objects.filter(parent=None),
        widget=forms.RadioSelect,
        label="Which committee will decide it?",
        error_messages={"required": "Choose a committee. If none is listed, set one up first."},
    )

    def fit_to_claim(self) -> None:
        committees = Committee.objects.filter(parent=None)[:2]
        only = committees[0] if len(committees) == 1 else None
        self.initial["committee"] = committee_for(self.claim) or only


class ReferView(CaseView[ReferForm]):
    form_class = ReferForm
    title = "Refer the claim to a committee"
    introduction = (
        "Each member sees the claim once they have declared that they have no conflict with this "
        "Party. Refer it even if it is incomplete: only the committee can rule it invalid."
    )
    button = "Refer the claim"

    def perform(self, data: dict[str, Any]) -> str:
        refer_to_committee(claim_id=self.claim.pk, by=self.user, now=self.now, **data)
        return self.done(f"{self.claim} is now before {data['committee']}.")
