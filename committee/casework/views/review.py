"""The one page that holds a claim's whole case, and the files that go with it."""

from uuid import UUID

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from claims.models import State
from committee.casework.findings import assessment_of, findings_of
from committee.casework.readiness import obstacles_to
from committee.casework.views.base import find_case
from committee.members.access import votes_on
from p232site.accounts.models import Role
from p232site.accounts.roles import signed_in
from p232site.audit import trail
from p232site.core.arrival import arrived_at
from p232site.files.storage import download

INSTRUCTIONS_SHOWN = 10


@require_safe
def review(request: HttpRequest, reference: str) -> HttpResponse:
    claim, user, now = find_case(request, reference), signed_in(request), arrived_at(request)
    trail.record("claim.viewed", subject=claim, by=user, at=now)
    assessment = assessment_of(claim)
    under_review = claim.state == State.UNDER_REVIEW
    is_secretariat = Role.SECRETARIAT in user.roles
    may_adjust = under_review and not is_secretariat and votes_on(user, claim, now)
    instructions = claim.event.instructions.filter(lead_party=claim.party_id)
    context = {
        "claim": claim,
        "findings": findings_of(assessment),
        "obstacles": list(obstacles_to(assessment)) if under_review else [],
        "referral": claim.referrals.deciding().select_related("committee").first(),
        "evidence": claim.evidence.select_related("file"),
        "instructions": instructions.select_related("bm_unit")[:INSTRUCTIONS_SHOWN],
        "outcomes": claim.outcomes.select_related("notice"),
        "is_secretariat": is_secretariat,
        "may_adjust": may_adjust,
        "may_word": may_adjust or (under_review and is_secretariat),
    }
    return render(request, "casework/review.html", context)


@require_safe
def claim_file(request: HttpRequest, reference: str, key: UUID) -> FileResponse:
    """A piece of the claim's evidence, or one of its notices."""
    claim = find_case(request, reference)
    if evidence := claim.evidence.filter(file=key).first():
        stored = evidence.file
    elif (outcome := claim.outcomes.filter(notice=key).first()) and outcome.notice:
        stored = outcome.notice
    else:
        raise Http404
    who = signed_in(request)
    trail.record(
        "claim.downloaded", subject=claim, by=who, at=arrived_at(request), file=stored.name
    )
    return download(stored)
