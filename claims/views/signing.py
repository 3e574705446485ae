"""The pages on which a signatory signs. A preparer sees them without the form."""

from typing import Any, TypeVar

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from claims.actions.lifecycle import withdraw_claim
from claims.actions.lodging import lodge_claim
from claims.forms.signing import LodgingForm, SignedForm, WithdrawalForm
from claims.models import Evidence
from claims.queries.checks import checks_on_draft
from claims.queries.claim_windows import Window
from claims.queries.deadlines import Deadlines
from claims.queries.exceptional_costs import anticipation_at_risk
from claims.queries.signed_content import content_of, digest_of
from claims.rules.checks import blocking
from claims.schedules.actions.price_changes import refresh_schedule
from claims.views.base import ClaimView, DraftView, may_sign
from claims.views.unsent import KeptFormView
from p232site.accounts.models import User
from p232site.accounts.queries import require_signatory
from p232site.people.actions.identity import confirm_identity

_Form = TypeVar("_Form", bound=SignedForm)


class SigningView(KeptFormView[_Form]):
    template_name = "claims/signed_form.html"

    @property
    def party_id(self) -> int:
        raise NotImplementedError

    def sign(self, data: dict[str, Any]) -> str:
        """Call the action, the signatory having confirmed who they are."""
        raise NotImplementedError

    def perform(self, data: dict[str, Any]) -> str:
        require_signatory(self.user, self.party_id)
        confirm_identity(self.request, data["password"])
        return self.sign(data)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        signatories = User.objects.signing_for(self.party_id)
        signs = may_sign(self.request, self.party_id)
        return super().get_context_data(may_sign=signs, signatories=signatories, **kwargs)


class ClaimSigningView(ClaimView[_Form], SigningView[_Form]):
    @property
    def party_id(self) -> int:
        return self.claim.party_id


class CheckView(ClaimSigningView[LodgingForm], DraftView[LodgingForm]):
    title = "Check your answers"
    template_name = "claims/check.html"
    form_class = LodgingForm
    button = "Sign and lodge"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        claim, form = self.claim, context["form"]
        claim.refresh_from_db()
        refresh_schedule(claim)
        content = content_of(claim)
        # Whatever was sent before, the form now stands for what this page shows.
        form.show_again(seen=digest_of(content))
        checks = checks_on_draft(claim, self.now)
        supported = claim.evidence.filter(kind=Evidence.Kind.SUPPORTING).exists()
        return context | {
            "content": content,
            "obstacles": blocking(checks),
            "warnings": [check for check in checks if not check.blocks],
            "unsupported": not (supported or content["evidence_until"]),
        }

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.claim.is_draft:
            return redirect("claims:confirmation", self.claim.reference)
        return super().post(request, *args, **kwargs)

    def sign(self, data: dict[str, Any]) -> str:
        lodge_claim(claim_id=self.claim.pk, seen=data["seen"], by=self.user, now=self.now)
        return reverse("claims:confirmation", args=[self.claim.reference])


class WithdrawalView(ClaimSigningView[WithdrawalForm]):
    title = "Withdraw this claim"
    template_name = "claims/withdraw.html"
    form_class = WithdrawalForm
    button = "Sign and withdraw"
    warning = True

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.claim.can_be_withdrawn:
            return redirect(self.claim)
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        deadlines = Deadlines()
        return super().get_context_data(
            countdown=deadlines.countdown(deadlines.of(Window.of(self.claim).binding), self.now),
            anticipation_at_risk=anticipation_at_risk(self.claim, self.now),
            **kwargs,
        )

    def sign(self, data: dict[str, Any]) -> str:
        withdraw_claim(claim_id=self.claim.pk, reason=data["reason"], by=self.user, now=self.now)
        self.confirm(f"{self.claim} has been withdrawn.")
        return self.back_url
