"""An item's page, where its motions are voted on."""

from functools import cached_property
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from claims.models import State
from committee.casework.rules.facts import changed_parts
from committee.decisions.actions.proposals import proposal_for, proposals_for
from committee.sittings import forms
from committee.sittings.actions import carried_motions, voting
from committee.sittings.actions.records import record_item
from committee.sittings.models import Choice, Motion
from committee.sittings.queries import papers
from committee.sittings.queries.business import next_item
from committee.sittings.queries.floor import open_votes_in, version_of
from committee.sittings.queries.quorum import quorum_for, yet_to_vote
from committee.sittings.views.base import ItemAction, item_or_404
from p232site.accounts.models import Role, User
from p232site.accounts.queries import signed_in
from p232site.core.arrival import arrived_at
from p232site.core.errors import Refused
from p232site.core.following import not_modified_response
from p232site.core.forms import Form


@require_safe
def item_detail(request: HttpRequest, item_id: UUID) -> HttpResponse:
    user, now = signed_in(request), arrived_at(request)
    item = item_or_404(request, item_id)
    if reply := not_modified_response(request, version := version_of(item.sitting, user, now)):
        return reply
    questions = open_votes_in(item.sitting, user, now)
    quorum, is_secretariat = quorum_for(item, now), Role.SECRETARIAT in user.roles
    in_session = item.sitting.is_open and not item.deferred
    may_move = in_session and (is_secretariat or user in quorum.present)
    undecided = [claim for claim in item.claims.all() if claim.state == State.UNDER_REVIEW]
    proposals = proposals_for(undecided, user) if undecided else {}
    context: dict[str, object] = {
        "item": item,
        "sitting": item.sitting,
        "version": version,
        "questions": [each for each in questions if each.url != request.path],
        "quorum": quorum,
        "cases": [(c, appeal, proposals.get(c.pk)) for c, appeal in papers.cases_in(item)],
        "next_item": next_item(item.sitting, user, now, item) if item.sitting.is_open else None,
        "requests": papers.requests_in(item),
        "deadlines": [] if item.claims.all() else papers.deadlines_in(item, user),
        "may_move": may_move,
        "may_decide": may_move and item.sitting.committee.decides and not item.open_motion,
        "may_close": is_secretariat or user in quorum.presiding,
        "past_motions": [motion for motion in item.motions.all() if not motion.is_open],
    }
    if motion := item.open_motion:
        context |= {
            "motion": motion,
            "obstacles": carried_motions.obstacles_since_put(motion, user, now),
            "own_vote": motion.votes.filter(person=user).first(),
            "waiting": yet_to_vote(motion, quorum),
        }
        if motion.claim and motion.kind == Motion.Kind.DETERMINE:
            proposal = proposals.get(motion.claim.pk) or proposal_for(motion.claim, user)
            context |= {"warnings": proposal.warnings, "resolved": proposal.resolved}
            context["changed"] = changed_parts(motion.facts_seen, proposal.facts_seen)
    record_item("item.viewed", item, user, now)
    return render(request, "sittings/item.html", context)


@require_POST
def vote(request: HttpRequest, item_id: UUID, motion_id: UUID) -> HttpResponse:
    item = item_or_404(request, item_id)
    motion = get_object_or_404(item.motions, pk=motion_id)
    if request.POST.get("choice") not in Choice.values:
        raise BadRequest
    choice = Choice(request.POST["choice"])
    try:
        voting.cast_vote(
            motion_id=motion.pk, choice=choice, by=signed_in(request), now=arrived_at(request)
        )
    except Refused as refusal:
        messages.error(request, f"Your vote was not recorded. {refusal}")
    else:
        messages.success(request, "Your vote is recorded.")
    return redirect(item)


class _MotionAction(ItemAction[Form]):
    template_name = "sittings/confirm.html"

    @cached_property
    def motion(self) -> Motion:
        return get_object_or_404(self.item.motions, pk=self.kwargs["motion_id"])


class CloseVote(_MotionAction):
    title = "Close the vote"
    button = "Close the vote and count it"
    warning = True
    introduction = (
        "It is carried if more vote for it than against, and then takes effect at once. "
        "A tie decides nothing. Only those who have voted or abstained count towards the quorum."
    )

    @cached_property
    def waiting(self) -> list[User]:
        quorum = quorum_for(self.item, self.now)
        if not (Role.SECRETARIAT in self.user.roles or self.user in quorum.presiding):
            raise PermissionDenied("Only the chair or the secretariat can close a vote.")
        return yet_to_vote(self.motion, quorum)

    def get_form_class(self) -> type[Form]:
        return forms.CloseVoteForm if self.waiting else Form

    def perform(self, data: dict[str, Any]) -> str:
        motion = voting.close_vote(motion_id=self.motion.pk, **data, **self.acting)
        if motion.left_because:
            messages.warning(self.request, f"It has left its block. {motion.left_because}")
            return self.back_url
        ayes, noes = motion.tally[Choice.FOR], motion.tally[Choice.AGAINST]
        self.confirm(f"{motion.get_state_display()}: {ayes} for, {noes} against.")
        return self.back_url


class RecordSpokenVote(_MotionAction):
    form_class = forms.SpokenVoteForm
    title = "Record a spoken vote"
    button = "Record the vote"
    introduction = (
        "For a member who cannot vote on their own screen. They are told by email, and the "
        "minutes will say that you recorded it."
    )

    def get_form_kwargs(self) -> dict[str, Any]:
        present = [member.pk for member in quorum_for(self.item, self.now).present]
        own = self.motion.votes.filter(recorded_by=None).values("person")
        members = User.objects.filter(pk__in=present).exclude(pk__in=own)
        return super().get_form_kwargs() | {"choices": {"member": members}}

    def perform(self, data: dict[str, Any]) -> str:
        member, choice = data["member"], data["choice"]
        voting.record_spoken_vote(
            motion_id=self.motion.pk, member_id=member.pk, choice=choice, **self.acting
        )
        self.confirm(f"Recorded for {member}: {choice.label.lower()}.")
        return self.back_url


class WithdrawMotion(_MotionAction):
    form_class = Form
    title = button = "Withdraw the motion"
    introduction = "Nothing is decided, and any votes cast on it are void."
    warning = True

    def perform(self, data: dict[str, Any]) -> str:
        voting.withdraw_motion(motion_id=self.motion.pk, **self.acting)
        self.confirm("The motion is withdrawn.")
        return self.back_url
