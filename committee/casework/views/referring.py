from functools import cached_property
from typing import Any

from django.shortcuts import get_object_or_404

from committee.casework.actions.referring import ask_for_advice, refer_together
from committee.casework.forms.base import CaseForm
from committee.casework.forms.referring import AdviserForm, ReferForm
from committee.casework.views.base import CaseView
from committee.members.actions.referrals import end_referral
from committee.members.models import Referral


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
        refer_together(claim_ids=claim_ids, committee_id=committee.pk, **self.acting)
        return self.done(f"Referred to {committee}: {', '.join(map(str, claims))}.")


class AskAdviceView(CaseView[AdviserForm]):
    form_class = AdviserForm
    section = "advice"
    title = "Ask an expert or a sub-committee"
    button = "Ask for advice"

    def perform(self, data: dict[str, Any]) -> str:
        told = ask_for_advice(claim_id=self.claim.pk, **data, **self.acting)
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
        end_referral(referral_id=self.referral.pk, **self.acting)
        return self.done("The referral has ended.")
