from functools import cached_property
from typing import Any

from django import forms
from django.shortcuts import get_object_or_404
from django.utils import timezone

from claims.models import Claim
from claims.series import UNDECIDED
from committee.casework.access import cases_for
from committee.casework.actions.referring import ask_for_advice, refer_together
from committee.casework.views.base import CaseForm, CaseView
from committee.members.access import committee_for, experts
from committee.members.models import Committee, Referral
from committee.members.referrals import end_referral
from p232site.accounts.models import User
from p232site.core.forms import TextField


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


class ReferView(CaseView[ReferForm]):
    form_class = ReferForm
    title = "Refer the claim to a committee"
    introduction = (
        "Each member sees the claim once they have declared that they have no conflict with this "
        "Party. Refer it even if it is incomplete: only the committee can rule it invalid."
    )
    button = "Refer the claim"

    def perform(self, data: dict[str, Any]) -> str:
        claims, committee = [self.claim, *data.get("others", ())], data["committee"]
        claim_ids = [claim.pk for claim in claims]
        refer_together(claim_ids=claim_ids, committee_id=committee.pk, by=self.user, now=self.now)
        return self.done(f"Referred to {committee}: {', '.join(map(str, claims))}.")


class AdviserForm(CaseForm):
    adviser = forms.TypedChoiceField(
        label="Who is to advise?",
        widget=forms.RadioSelect,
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


class AskAdviceView(CaseView[AdviserForm]):
    form_class = AdviserForm
    section = "advice"
    title = "Ask an expert or a sub-committee"
    button = "Ask for advice"

    def perform(self, data: dict[str, Any]) -> str:
        told = ask_for_advice(claim_id=self.claim.pk, by=self.user, now=self.now, **data)
        caveat = " They will not see it until they declare no conflict with this Party."
        return self.done(
            f"The claim has been referred to {data['adviser']}.{'' if told else caveat}"
        )


class EndReferralView(CaseView[CaseForm]):
    form_class = CaseForm
    section = "advice"
    title = button = "End the referral"
    warning = True

    @cached_property
    def referral(self) -> Referral:
        return get_object_or_404(self.claim.referrals, pk=self.kwargs["key"])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        self.introduction = (
            f"{self.referral.expert or self.referral.committee} will no longer see this claim. "
            "Any advice already given stays."
        )
        return super().get_context_data(**kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        end_referral(referral_id=self.referral.pk, by=self.user, now=self.now)
        return self.done("The referral has ended.")
