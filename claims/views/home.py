from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import get_text_list
from django.views.decorators.http import require_POST, require_safe

from claims.actions.drafts import start_claim
from claims.actions.schedule import open_with_volumes
from claims.documents.calendar import calendar_file
from claims.models import ExceptionalCost, PreparedForm
from claims.queries.deadlines import Deadlines
from claims.queries.entitlements import (
    add_amounts,
    add_draft_deadlines,
    dues_of,
    entitlements_of,
    follow_ups_of,
    name_units,
)
from claims.views.base import own_window
from p232site.accounts.queries import signed_in
from p232site.core.arrival import arrived_at
from p232site.core.errors import Refused
from p232site.core.paging import page_of
from pricing.rules.deadlines import is_late


@require_safe
@login_required
def home(request: HttpRequest) -> HttpResponse:
    user, now, deadlines = signed_in(request), arrived_at(request), Deadlines()
    entitlements = page_of(request, entitlements_of(user, now, deadlines), size=10)
    name_units(entitlements, user)
    add_amounts(entitlements)
    add_draft_deadlines(entitlements, now, deadlines)
    unsigned = PreparedForm.objects.filter(party__in=user.party_roles)
    context = {
        "entitlements": entitlements,
        "unsigned": unsigned.select_related("saved_by"),
        "follow_ups": [(due, deadlines.countdown(due.day, now)) for due in follow_ups_of(user)],
    }
    return render(request, "claims/home.html", context)


@require_POST
@login_required
def start(request: HttpRequest, subject_id: UUID, party_code: str) -> HttpResponse:
    event_id, party_id, direction_id = own_window(request, subject_id, party_code).series
    try:
        claim = start_claim(
            event_id=event_id,
            party_id=party_id,
            direction_id=direction_id,
            by=signed_in(request),
            now=arrived_at(request),
        )
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("claims:home")
    if not claim.is_black_start:
        return redirect(claim)
    open_with_volumes(claim_id=claim.pk, by=signed_in(request), now=arrived_at(request))
    return redirect("schedules:overview", claim.reference)


@require_safe
@login_required
def calendar(request: HttpRequest) -> HttpResponse:
    now = arrived_at(request)
    dues = [due for due in dues_of(signed_in(request)) if not is_late(now, due.day)]
    if not dues:
        messages.info(request, "You have no deadlines to come.")
        return redirect("claims:home")
    headers = {"Content-Disposition": 'attachment; filename="claim-deadlines.ics"'}
    return HttpResponse(calendar_file(dues, now), "text/calendar; charset=utf-8", headers=headers)


@require_safe
def guide(request: HttpRequest) -> HttpResponse:
    reminders = get_text_list([str(days) for days in settings.P232_REMINDER_DAYS], "and")
    context = {"megabytes": settings.P232_EVIDENCE_MB, "reminders": reminders}
    context["fuel_security_headings"] = get_text_list(ExceptionalCost.Heading.labels, "and")
    return render(request, "claims/guide.html", context)
