"""Changes that take one press of a button and no form."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from claims.actions import drafts, extensions, lodging
from claims.actions.prepared_forms import discard_prepared_form
from claims.models import PreparedForm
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


@require_POST
@login_required
def amend(request: HttpRequest, reference: str) -> HttpResponse:
    claim = own_claim(request, reference)
    try:
        draft = drafts.start_amendment(
            claim_id=claim.pk, by=signed_in(request), now=arrived_at(request)
        )
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(claim)
    return redirect(draft)


@require_POST
@login_required
def discard_prepared(request: HttpRequest, form_id: UUID) -> HttpResponse:
    user = signed_in(request)
    form = get_object_or_404(PreparedForm, pk=form_id, party__in=user.party_roles)
    discard_prepared_form(form_id=form.pk, by=user, now=arrived_at(request))
    messages.success(request, "The unsigned form has been discarded.")
    return redirect("claims:home")


finish_evidence = _button(extensions.finish_evidence, "Your evidence is complete.", "claims:claim")
ask_for_signature = _button(
    lodging.ask_for_signature,
    "We are emailing your signatories. The claim is not made until one of them signs.",
    "claims:claim",
)
