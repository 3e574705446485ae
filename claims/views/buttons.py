"""Changes that take one press of a button and no form."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from claims.actions import evidence, extensions, lodging
from claims.views.base import own_claim
from p232site.accounts.queries import signed_in
from p232site.core.arrival import arrived_at
from p232site.core.errors import Refused


def _button(action: Callable[..., object], done: str, then: str) -> Callable[..., HttpResponse]:
    @require_POST
    @login_required
    def view(request: HttpRequest, reference: str, **ids: Any) -> HttpResponse:
        claim = own_claim(request, reference)
        try:
            action(claim_id=claim.pk, by=signed_in(request), now=arrived_at(request), **ids)
            messages.success(request, done)
        except Refused as refusal:
            messages.error(request, str(refusal))
        return redirect(then, reference)

    return view


remove_evidence = _button(evidence.remove_evidence, "File removed.", "claims:evidence")
finish_evidence = _button(extensions.finish_evidence, "Your evidence is complete.", "claims:claim")
ask_for_signature = _button(
    lodging.ask_for_signature,
    "We are emailing your signatories. The claim is not made until one of them signs.",
    "claims:claim",
)
