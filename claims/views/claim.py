"""A claim's own page: a task list while it is a draft, and its progress afterwards."""

from datetime import datetime
from typing import Any

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from claims.actions.drafts import discard_draft
from claims.models import UNDECIDED, Claim
from claims.queries.amending import may_replace, why_not_amended
from claims.queries.checks import DEADLINE, checks_on_draft
from claims.queries.claim_windows import Window
from claims.queries.deadlines import Deadlines, evidence_due, has_time_for_evidence
from claims.queries.draft_deadlines import earliest_deadline
from claims.queries.exceptional_costs import anticipation_deadline
from claims.queries.series import may_appeal
from claims.queries.signed_content import total_sought
from claims.queries.task_list import tasks_of
from claims.queries.timeline import stages_reached, timeline_of
from claims.schedules.actions.price_changes import refresh_schedule
from claims.views.base import DraftView, own_claim, record_view
from p232site.core.arrival import arrived_at
from p232site.core.forms import Form


@require_safe
@login_required
def claim_page(request: HttpRequest, reference: str) -> HttpResponse:
    claim = own_claim(request, reference)
    record_view(request, claim)
    if claim.is_draft:
        return render(request, "claims/task_list.html", _draft_context(claim, arrived_at(request)))
    return render(request, "claims/claim.html", _lodged_context(claim, arrived_at(request)))


def _draft_context(claim: Claim, now: datetime) -> dict[str, Any]:
    refresh_schedule(claim)
    deadlines, window = Deadlines(), Window.of(claim)
    checks = checks_on_draft(claim, now, deadlines)
    earliest = earliest_deadline(claim, now, deadlines)
    return {
        "claim": claim,
        "window": window.binding,
        "earlier_deadline": earliest if earliest and earliest.window != window.binding else None,
        "has_opened": window.has_opened(now),
        "tasks": tasks_of(claim, now, checks),
        "ready": not any(check.blocks and check.topic != DEADLINE for check in checks),
        "total": total_sought(claim),
        "countdown": deadlines.countdown(deadlines.of(window.binding), now),
        "anticipation": deadlines.countdown(anticipation_deadline(claim), now),
    }


def _lodged_context(claim: Claim, now: datetime) -> dict[str, Any]:
    outcomes = list(claim.outcomes.issued().prefetch_related("corrected_notices").reverse())
    requests = list(claim.requests.to_party().reverse())
    return {
        "claim": claim,
        "outcomes": outcomes,
        "notified": outcomes[0] if outcomes else None,
        "reached": stages_reached(claim),
        "was_awarded": any(outcome.award is not None for outcome in outcomes),
        "requests": requests,
        "outstanding": requests and list(claim.requests.outstanding().to_party()),
        "extension_requests": list(claim.extension_requests.reverse()),
        "evidence_until": has_time_for_evidence(claim, now) and evidence_due(claim),
        "appeals": outcomes and claim.appeals.prefetch_related("files").reverse(),
        "may_appeal": outcomes and may_appeal(claim),
        "may_amend": claim.state in UNDECIDED and not why_not_amended(claim, now),
        "may_replace": not claim.stands and may_replace(claim, now),
        "receipts": claim.receipts.all(),
        "timeline": timeline_of(claim),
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


class DiscardView(DraftView[Form]):
    title = "Discard this draft"
    introduction = (
        "Everything in it, with its files, is removed for you and your colleagues. This cannot "
        "be undone. You can start again until the deadline."
    )
    button = "Discard the draft"
    warning = True

    def perform(self, data: dict[str, Any]) -> str:
        discard_draft(claim_id=self.claim.pk, **self.acting)
        self.confirm("The draft has been discarded.")
        return reverse("claims:home")
