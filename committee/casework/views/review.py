"""A claim's working screen: one part of its case, beside its evidence."""

from datetime import datetime
from functools import partial
from typing import Any

from django.db.models import Q, QuerySet, prefetch_related_objects
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from claims.models import UNDECIDED, Claim, State
from claims.models.claim import ClaimQuerySet
from claims.queries.volumes import volume_study
from claims.schedules.actions.price_changes import refresh_schedule
from claims.schedules.documents.charts import volume_chart
from claims.schedules.rules.study import Study
from committee.casework.actions.assessments import current_caseload
from committee.casework.actions.desk import note_checks
from committee.casework.queries.access import advises_on, cases_for, may_reword
from committee.casework.queries.caseload import Caseload
from committee.casework.queries.checks import checks_for_reader, known_to_reader
from committee.casework.queries.comparisons import neighbours_of_each, places_beside
from committee.casework.queries.facts import facts_in
from committee.casework.queries.findings import findings_in
from committee.casework.queries.resolutions import resolved_for_reader
from committee.casework.rules.checks import INSTRUCTIONS
from committee.casework.rules.facts import Standing
from committee.casework.rules.resolutions import can_be_resolved
from committee.casework.rules.review import FACTS_CHANGED, may_read
from committee.casework.views.base import open_case
from committee.casework.views.evidence import reading
from committee.casework.views.questions import shown
from committee.casework.views.unread import show_answers
from committee.members.queries import committees_of
from p232site.accounts.models import Role, User
from p232site.accounts.queries import signed_in
from p232site.core.arrival import arrived_at
from p232site.core.london import london_date
from p232site.core.paging import page_of
from p232site.market.models import Instruction

INSTRUCTIONS_SHOWN = 5
PARTS = {
    "decision": "Decision",
    "claim": "The claim",
    "evidence": "Evidence",
    "requests": "Requests",
    "papers": "Advice and notes",
    "all": "Everything",
}


@require_safe
def review(request: HttpRequest, reference: str) -> HttpResponse:
    return render(request, "casework/review.html", working_screen(request, reference))


def working_screen(request: HttpRequest, reference: str) -> dict[str, Any]:
    """Return the context for `casework/review.html`, and audit what it shows."""
    user, now = signed_in(request), arrived_at(request)
    visible = cases_for(user)
    with_desk = visible.select_related("completeness", "warning_count")
    claim = open_case(request, reference, "claim.viewed", with_desk)
    part = part if (part := request.GET.get("part")) in PARTS else "decision"
    parts_shown = set(PARTS) if part == "all" else {part}
    refresh_schedule(claim)
    caseload = current_caseload([claim])
    findings = findings_in(caseload, claim) if claim.state == State.UNDER_REVIEW else None
    context: dict[str, Any] = {
        "claim": claim,
        "parts": PARTS,
        "part": part,
        "shown": parts_shown,
        "today": london_date(now),
        "file_page": "console:claim_file",
        "findings": findings,
        "check": getattr(claim, "completeness", None),
        "outcomes": [] if claim.awaits_review else list(claim.outcomes.all()),
        "evidence": claim.evidence.select_related("file"),
        **show_answers(request, claim, parts_shown),
        **_people(claim, user, now, with_papers="papers" in parts_shown),
        **_previous_and_next(claim, visible),
        **reading(request, claim),
        "replacement": claim.replaced_by_id and visible.filter(pk=claim.replaced_by_id).first(),
    }
    if "decision" in parts_shown:
        context |= _decision(claim, caseload, visible, now)
        prefetch_related_objects(context["outcomes"], "notice", "corrected_notices")
    if "claim" in parts_shown:
        context |= _as_lodged(claim, visible)
    if "requests" in parts_shown:
        context |= _requests(claim)
    return context


def _decision(
    claim: Claim, caseload: Caseload, visible: ClaimQuerySet, now: datetime
) -> dict[str, Any]:
    assessment, facts = caseload.assessment(claim), facts_in(caseload)[claim.pk]
    known = known_to_reader(visible, facts)
    neighbours = neighbours_of_each(caseload.claims, visible)
    checks = checks_for_reader(caseload.claims, {claim.pk: facts}, visible, neighbours)[claim.pk]
    questions = facts.questions if facts.standing is Standing.UNDECIDED else []
    # The facts compare the volumes allowed, and the chart those claimed. Mostly they are the same.
    is_as_claimed = (
        facts.schedule and claim.schedule and facts.schedule.digest == claim.schedule.digest
    )
    study = (
        facts.figures if is_as_claimed and isinstance(facts.figures, Study) else volume_study(claim)
    )
    if claim.state in UNDECIDED:
        note_checks(claim, checks, now)
    stops = [check for check in checks if check.blocks]
    unmatched = [check for check in stops if check.topic == INSTRUCTIONS]
    warnings = [check for check in checks if not (check.blocks or check.must_answer)]
    return {
        "warnings": unmatched + warnings if claim.awaits_review else warnings,
        "can_accept": any(map(can_be_resolved, checks)),
        "resolved": resolved_for_reader(caseload.claims, {claim.pk: facts}, visible)[claim.pk],
        "holds": stops if claim.state == State.DETERMINED else [],
        "obstacles": stops,
        "lacks_periods": bool(unmatched),
        "questions": [shown(each, facts, caseload) for each in questions if may_read(each, known)],
        "has_hidden_question": not all(may_read(each, known) for each in questions),
        "changes": [check for check in checks if check.topic == FACTS_CHANGED],
        "guidance": caseload.guidance(claim),
        "allowed_schedule": assessment.schedule,
        "places": places_beside(caseload.claims[0], neighbours[claim.pk], visible),
        "study": study,
        "volume_chart": study and volume_chart(study),
        "extensions": claim.extension_requests.all(),
        "appeals": claim.appeals.prefetch_related("files"),
    }


def _as_lodged(claim: Claim, visible: ClaimQuerySet) -> dict[str, Any]:
    instructions = list(_instructions(claim)[: INSTRUCTIONS_SHOWN + 1])
    return {
        "siblings": visible.filter(party=claim.party_id).exclude(pk=claim.pk).count(),
        "instructions": instructions[:INSTRUCTIONS_SHOWN],
        "more_instructions": len(instructions) > INSTRUCTIONS_SHOWN,
    }


def _requests(claim: Claim) -> dict[str, Any]:
    requests = list(claim.requests.all())
    answered = [request for request in requests if request.answered_at]
    prefetch_related_objects(answered, "answered_by", "files")
    prefetch_related_objects([each for each in requests if each.respondent_id], "respondent")
    return {"requests": requests, "outstanding": claim.requests.outstanding().only("claim")}


def _previous_and_next(claim: Claim, visible: ClaimQuerySet) -> dict[str, str | None]:
    """Return the previous and next undecided claims in the event, in a stable order: as lodged."""
    claims = visible.filter(Q(state__in=UNDECIDED) | Q(pk=claim.pk), event=claim.event_id)
    references = claims.order_by("lodged_at", "reference").values_list("reference", flat=True)
    row = [None, *references, None]
    at = row.index(claim.reference) if claim.reference in row else 0
    return {"previous": row[at - 1], "next": row[at + 1]}


def _people(claim: Claim, user: User, now: datetime, *, with_papers: bool) -> dict[str, Any]:
    """Return the context for who has the claim, their notes, and what this reader may do."""
    notes = list(claim.notes.select_related("author", "file")) if with_papers else []
    committee, advisers = None, []
    for referral in claim.referrals.select_related("committee", "expert"):
        if not (referral.committee and referral.committee.decides):
            advice = [note for note in notes if note.referral_id == referral.pk]
            advisers.append((referral, advice, advises_on(user, referral, now)))
        elif not referral.ended_at:
            committee = referral.committee
    is_secretariat = Role.SECRETARIAT in user.roles
    votes = Role.COMMITTEE in user.roles and committee and committee.pk in committees_of(user, now)
    writes = is_secretariat or votes
    return {
        "committee": committee,
        "advisers": advisers,
        "is_adviser": any(is_theirs for *_, is_theirs in advisers),
        "notes": [note for note in notes if note.referral_id is None],
        "is_secretariat": is_secretariat,
        "may_refer": is_secretariat and claim.state in UNDECIDED,
        "may_ask": writes and claim.state != State.WITHDRAWN,
        "may_answer": votes and claim.state == State.UNDER_REVIEW,
        "may_adjust": writes and claim.state == State.UNDER_REVIEW,
        "may_reword": partial(may_reword, user, claim, now),
    }


@require_safe
def instruction_list(request: HttpRequest, reference: str) -> HttpResponse:
    claim = open_case(request, reference, "claim.instructions_listed")
    context = {"claim": claim, "page": page_of(request, _instructions(claim))}
    return render(request, "casework/instructions.html", context)


def _instructions(claim: Claim) -> QuerySet[Instruction]:
    """Return the Party's instructions, with any that do not qualify, so members can see why."""
    given = Instruction.objects.filter(
        event=claim.event_id, lead_party=claim.party_id, direction=claim.direction_id
    )
    return given.select_related("bm_unit")
