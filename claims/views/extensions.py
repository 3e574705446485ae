"""Form BSCP201/03, before a claim is lodged and after."""

from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse, reverse_lazy

from claims.actions.extensions import request_time_for_evidence, request_time_to_claim
from claims.forms.signing import ExtensionForm
from claims.queries.claim_windows import Window
from claims.queries.deadlines import Deadlines
from claims.views.base import own_window
from claims.views.signing import ClaimSigningView, SigningView

_SENT = "Your request has been sent. We will email you when the Claims Committee has decided."


class TimeToClaimView(SigningView[ExtensionForm]):
    title = "Ask for more time to claim"
    template_name = "claims/more_time.html"
    form_class = ExtensionForm
    button = "Sign and send"
    back_url = reverse_lazy("claims:home")

    @cached_property
    def window(self) -> Window:
        return own_window(self.request, **self.kwargs)

    @property
    def party_id(self) -> int:
        return self.window.party.pk

    @property
    def subject(self) -> object:
        return self.window

    @property
    def caption(self) -> str:
        return str(self.window.party)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        deadlines = Deadlines()
        countdown = deadlines.countdown(deadlines.of(self.window), self.now)
        return super().get_context_data(window=self.window, countdown=countdown, **kwargs)

    def sign(self, data: dict[str, Any]) -> str:
        event_id, party_id, direction_id = self.window.series
        request_time_to_claim(
            event_id=event_id,
            party_id=party_id,
            direction_id=direction_id,
            stage=self.window.stage,
            until=data["until"],
            reasons=data["reasons"],
            **self.acting,
        )
        self.confirm(f"{_SENT} Until then, your deadline stands.")
        return reverse("claims:home")


class TimeForEvidenceView(ClaimSigningView[ExtensionForm]):
    title = "Ask for more time for evidence"
    introduction = (
        "This is form BSCP201/03. The Claims Committee may allow time for supporting material "
        "that you could not supply with the claim. The amount you claimed cannot change."
    )
    form_class = ExtensionForm
    button = "Sign and send"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.claim.awaits_review:
            return redirect(self.claim)
        return super().get(request, *args, **kwargs)

    def sign(self, data: dict[str, Any]) -> str:
        request_time_for_evidence(
            claim_id=self.claim.pk, until=data["until"], reasons=data["reasons"], **self.acting
        )
        return self.done(_SENT)
