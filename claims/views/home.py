from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from claims.actions.drafts import start_claim
from claims.overview import entitlements_of
from p232site.accounts.roles import signed_in
from p232site.core.arrival import arrived_at
from p232site.core.errors import Refused
from p232site.market.models import Event, Party


@require_safe
@login_required
def home(request: HttpRequest) -> HttpResponse:
    entitlements = entitlements_of(signed_in(request), arrived_at(request))
    return render(request, "claims/home.html", {"entitlements": entitlements})


@require_POST
@login_required
def start(request: HttpRequest, event_id: UUID, party_code: str) -> HttpResponse:
    user = signed_in(request)
    party = get_object_or_404(Party, code=party_code, memberships__user=user)
    event = get_object_or_404(Event, pk=event_id)
    try:
        claim = start_claim(event_id=event.pk, party_id=party.pk, by=user, now=arrived_at(request))
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("claims:home")
    return redirect(claim)
