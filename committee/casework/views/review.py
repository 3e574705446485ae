"""The one page that holds a claim's whole case."""

from datetime import datetime
from typing import Any

from django.db.models import QuerySet, prefetch_related_objects
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from claims.models import UNDECIDED, Claim, State
from committee.casework.actions.assessments import assessment_of
from committee.casework.models import Guidance
from committee.casework.queries.access import advises_on, cases_for
from committee.casework.queries.checks import checks_on
from committee.casework.queries.comparisons import neighbours_of
from committee.casework.queries.findings import findings_of
from committee.casework.rules.checks import INSTRUCTIONS
from committee.casework.views.base import open_case
from committee.members.queries import voting_members
from p232site.accounts.models import Role, User
from p232site.accounts.queries import signed_in
from p232site.core.arrival import arrived_at
from p232site.core.london import london_date
from p232site.core.paging import page_of
from p232site.market.models import Instruction

INSTRUCTIONS_SHOWN = 5


@require_safe
def review(request: HttpRequest, reference: str) -> HttpResponse:
    user, now = signed_in(request), arrived_at(request)
    visible = cases_for(user)
    claim = open_case(request, reference, "claim.viewed", visible)
    assessment = assessment_of(claim)
    guidance = list(Guidance.objects.bearing_on(claim))
    neighbours = neighbours_of(claim, visible)
    findings = findings_of(assessment) if claim.state == State.UNDER_REVIEW else None
    checks = checks_on(assessment, guidance=guidance, findings=findings, neighbours=neighbours)
    instructions = list(_instructions(claim)[: INSTRUCTIONS_SHOWN + 1])
    context: dict[str, Any] = {
        "claim": claim,
        "today": london_date(now),
        "file_page": "console:claim_file",
        "siblings": neighbours.same_party,
        "warnings": [check for check in checks if not check.blocks],
        "holds": [check for check in checks if check.blocks and claim.state == State.DETERMINED],
        "check": getattr(claim, "completeness", None),
        "instructions": instructions[:INSTRUCTIONS_SHOWN],
        "more_instructions": len(instructions) > INSTRUCTIONS_SHOWN,
        "evidence": claim.evidence.select_related("file"),
        "guidance": guidance,
        "allowed_schedule": assessment.schedule,
        **_correspondence(claim),
        **_people(claim, user, now),
    }
    unmatched = [check for check in checks if check.blocks and check.topic == INSTRUCTIONS]
    if findings:
        stops = [check for check in checks if check.blocks]
        context |= {"findings": findings, "obstacles": stops, "lacks_periods": bool(unmatched)}
    elif claim.awaits_review:
        context["warnings"] = unmatched + context["warnings"]
    return render(request, "casework/review.html", context)


def _correspondence(claim: Claim) -> dict[str, Any]:
    requests, outcomes = list(claim.requests.all()), list(claim.outcomes.all())
    answered = [request for request in requests if request.answered_at]
    prefetch_related_objects(answered, "answered_by", "files")
    prefetch_related_objects([each for each in requests if each.respondent_id], "respondent")
    prefetch_related_objects(outcomes, "notice", "corrected_notices")
    return {
        "requests": requests,
        "outstanding": claim.requests.outstanding().only("claim"),
        "extensions": claim.extension_requests.all(),
        "outcomes": outcomes,
        "appeals": claim.appeals.prefetch_related("files") if outcomes else (),
    }


def _people(claim: Claim, user: User, now: datetime) -> dict[str, Any]:
    """Who has the claim, what they have written, and what this reader may do."""
    notes = list(claim.notes.select_related("author", "file"))
    committee, advisers = None, []
    for referral in claim.referrals.select_related("committee", "expert"):
        if not (referral.committee and referral.committee.decides):
            advice = [note for note in notes if note.referral_id == referral.pk]
            advisers.append((referral, advice, advises_on(user, referral, now)))
        elif not referral.ended_at:
            committee = referral.committee
    is_secretariat = Role.SECRETARIAT in user.roles
    votes = not is_secretariat and committee and voting_members(committee, now).contains(user)
    under_review, undecided = claim.state == State.UNDER_REVIEW, claim.state in UNDECIDED
    return {
        "committee": committee,
        "advisers": advisers,
        "notes": [note for note in notes if note.referral_id is None],
        "is_secretariat": is_secretariat,
        "may_refer": is_secretariat and undecided,
        "may_guide": is_secretariat and undecided,
        "may_ask": (is_secretariat or votes) and claim.state != State.WITHDRAWN,
        "may_word": (is_secretariat or votes) and under_review,
        "may_adjust": votes and under_review,
        "may_reword": is_secretariat or votes,
    }


@require_safe
def instruction_list(request: HttpRequest, reference: str) -> HttpResponse:
    claim = open_case(request, reference, "claim.viewed")
    context = {"claim": claim, "page": page_of(request, _instructions(claim))}
    return render(request, "casework/instructions.html", context)


def _instructions(claim: Claim) -> QuerySet[Instruction]:
    """Those that do not qualify too, since the committee may want to know why."""
    given = Instruction.objects.filter(
        event=claim.event_id, lead_party=claim.party_id, direction=claim.direction_id
    )
    return given.select_related("bm_unit")
