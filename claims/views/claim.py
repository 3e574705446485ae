"""A claim's own page: a task list while it is a draft, and its progress afterwards."""

from typing import Any

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from claims.content import total_sought
from claims.deadlines import Deadlines
from claims.models import Claim
from claims.readiness import tasks_of
from claims.schedules.revaluing import refresh_schedule
from claims.timeline import timeline_of
from claims.views.base import own_claim, record_view
from claims.windows import Window
from p232site.core.arrival import arrived_at


@require_safe
@login_required
def claim_page(request: HttpRequest, reference: str) -> HttpResponse:
    claim = own_claim(request, reference)
    record_view(request, claim)
    if claim.is_draft:
        return render(request, "claims/task_list.html", _draft_context(request, claim))
    outcomes = claim.outcomes.issued().select_related("notice").reverse()
    context = {"claim": claim, "outcomes": list(outcomes), "timeline": timeline_of(claim)}
    return render(request, "claims/claim.html", context)


def _draft_context(request: HttpRequest, claim: Claim) -> dict[str, Any]:
    refresh_schedule(claim)
    deadlines, tasks = Deadlines(), tasks_of(claim, arrived_at(request))
    return {
        "claim": claim,
        "tasks": tasks,
        "ready": not any(task.problems for task in tasks),
        "total": total_sought(claim),
        "countdown": deadlines.countdown(deadlines.of(Window.of(claim)), arrived_at(request)),
    }


@require_safe
@login_required
def confirmation(request: HttpRequest, reference: str) -> HttpResponse:
    claim = own_claim(request, reference)
    if claim.is_draft:
        return redirect(claim)
    record_view(request, claim, page=request.path)
    return render(request, "claims/confirmation.html", {"claim": claim})


@require_safe
@login_required
def signed_copy(request: HttpRequest, reference: str) -> HttpResponse:
    claim = own_claim(request, reference)
    if claim.is_draft:
        return redirect(claim)
    record_view(request, claim, page=request.path)
    context = {"claim": claim, "content": claim.signed_copy.content}
    return render(request, "claims/signed_copy.html", context)
