"""After lodging: answering the committee's requests, and appealing."""

from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from claims.actions.appeals import make_appeal
from claims.actions.requests import answer_request
from claims.forms.evidence import store_uploads
from claims.forms.follow_up import AnswerForm
from claims.forms.signing import AppealForm
from claims.models import InformationRequest
from claims.queries.claim_windows import Window
from claims.queries.deadlines import Deadlines
from claims.queries.series import claims_in, may_appeal
from claims.views.base import ClaimView
from claims.views.signing import ClaimSigningView


class RequestView(ClaimView[AnswerForm]):
    template_name = "claims/request.html"
    form_class = AnswerForm
    button = "Send your answer"

    @cached_property
    def asked(self) -> InformationRequest:
        """The request, even if it has passed to a later claim since its link was sent."""
        in_series = InformationRequest.objects.filter(claim__in=claims_in(Window.of(self.claim)))
        return get_object_or_404(in_series.to_party(), pk=self.kwargs["request_id"])

    @property
    def back_url(self) -> str:
        return self.asked.claim.get_absolute_url()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.asked.claim_id != self.claim.pk:
            return redirect(self.asked)
        return super().get(request, *args, **kwargs)

    @property
    def title(self) -> str:
        return str(self.asked)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            asked=self.asked,
            outstanding=self.asked.claim.requests.outstanding().contains(self.asked),
            countdown=Deadlines().countdown(self.asked.due_on, self.now),
            **kwargs,
        )

    def perform(self, data: dict[str, Any]) -> str:
        answer_request(
            request_id=self.asked.pk,
            answer=data["answer"],
            files=store_uploads(data["uploads"], self.now, self.claim.party_id),
            **self.acting,
        )
        return self.done("Your answer has been sent to the Claims Committee.")


class AppealView(ClaimSigningView[AppealForm]):
    title = "Ask for this claim to be reopened"
    introduction = (
        "You can appeal to the Panel, which may reopen the claim if there is new evidence. The "
        "decision stands until it is replaced.\n\n"
        "If the claim is reopened, the new award may be higher or lower, and you would repay any "
        "difference."
    )
    form_class = AppealForm
    button = "Sign and appeal"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not may_appeal(self.claim):
            return redirect(self.claim)
        return super().get(request, *args, **kwargs)

    def get_initial(self) -> dict[str, Any]:
        return {"amount_sought": self.claim.amount_claimed}

    def sign(self, data: dict[str, Any]) -> str:
        make_appeal(
            claim_id=self.claim.pk,
            grounds=data["grounds"],
            amount_sought=data["amount_sought"],
            files=self.files_in(data),
            **self.acting,
        )
        return self.done("Your appeal has been sent to the Panel.")
