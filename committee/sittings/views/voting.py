"""An item's page, where its motions are put and voted on."""

from functools import cached_property
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from claims.models import Claim
from committee.decisions.proposals import Proposal, proposal_for
from committee.sittings import effects, forms
from committee.sittings.actions import voting
from committee.sittings.actions.records import record_item
from committee.sittings.models import Choice, Item, Motion
from committee.sittings.quorum import quorum_for
from committee.sittings.views.base import ItemAction, item_or_404
from p232site.accounts.models import Role, User
from p232site.accounts.roles import signed_in
from p232site.core.arrival import arrived_at
from p232site.core.errors import Refused
from p232site.core.forms import Form

Kind = Motion.Kind


def _open_motion(item: Item) -> Motion | None:
    return next((motion for motion in item.motions.all() if motion.is_open), None)


@require_safe
def item_detail(request: HttpRequest, item_id: UUID) -> HttpResponse:
    user, now = signed_in(request), arrived_at(request)
    item = item_or_404(request, item_id)
    quorum, is_secretariat = quorum_for(item, now), Role.SECRETARIAT in user.roles
    in_session = item.sitting.is_open and not item.deferred
    context: dict[str, object] = {
        "item": item,
        "sitting": item.sitting,
        "quorum": quorum,
        "may_move": in_session and (is_secretariat or user in quorum.present),
        "may_close": is_secretariat or user in quorum.presiding,
        "past_motions": [motion for motion in item.motions.all() if not motion.is_open],
    }
    if motion := _open_motion(item):
        context |= {
            "motion": motion,
            "obstacles": effects.obstacles_to(motion, user, now),
            "own_vote": motion.votes.filter(person=user).first(),
            "waiting": voting.yet_to_vote(motion, quorum),
        }
    record_item("item.viewed", item, user, now)
    return render(request, "sittings/item.html", context)


class PutMotion(ItemAction[forms.MotionForm]):
    template_name = "sittings/put.html"
    button = "Put the motion"

    @cached_property
    def kind(self) -> Motion.Kind:
        if self.kwargs["kind"] not in Kind.values:
            raise Http404
        return Kind(self.kwargs["kind"])

    @property
    def title(self) -> str:
        return f"Motion to {self.kind.label.lower()}"

    @cached_property
    def claim(self) -> Claim | None:
        if "about" not in self.kwargs:
            return None
        return get_object_or_404(self.item.claims, pk=self.kwargs["about"])

    @cached_property
    def proposal(self) -> Proposal | None:
        return proposal_for(self.claim) if self.claim and self.kind == Kind.DETERMINE else None

    @cached_property
    def open_motion(self) -> Motion | None:
        return _open_motion(self.item)

    def get_form_class(self) -> type[forms.MotionForm]:
        if self.proposal:
            return forms.DeterminationForm
        is_read = Motion(kind=self.kind).party_reads_reasons
        return forms.ReasonedForm if is_read else forms.PrivatelyReasonedForm

    def get_initial(self) -> dict[str, Any]:
        earlier = self.open_motion
        if earlier and (earlier.kind, earlier.claim) == (self.kind, self.claim):
            return {"reasons": earlier.reasons}
        return {}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        context["form"].show_again(
            replaces_id=self.open_motion.pk if self.open_motion else "",
            fingerprint=self.proposal.fingerprint if self.proposal else "",
        )
        record_item("item.viewed", self.item, self.user, self.now)
        return context

    def perform(self, data: dict[str, Any]) -> str:
        claim_id = self.claim.pk if self.claim else None
        voting.put_motion(
            item_id=self.item.pk,
            kind=self.kind,
            claim_id=claim_id,
            **data,
            by=self.user,
            now=self.now,
        )
        self.confirm("The motion is put. Each member now votes for themselves.")
        return self.back_url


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
    title = button = "Close the vote"
    introduction = (
        "It is carried if more vote for it than against, and then takes effect at once. "
        "A tie decides nothing."
    )

    @cached_property
    def waiting(self) -> list[User]:
        quorum = quorum_for(self.item, self.now)
        if not (Role.SECRETARIAT in self.user.roles or self.user in quorum.presiding):
            raise PermissionDenied("Only the chair or the secretariat can close a vote.")
        return voting.yet_to_vote(self.motion, quorum)

    def get_form_class(self) -> type[Form]:
        return forms.CloseVoteForm if self.waiting else Form

    def perform(self, data: dict[str, Any]) -> str:
        motion = voting.close_vote(motion_id=self.motion.pk, **data, by=self.user, now=self.now)
        ayes, noes = motion.tally[Choice.FOR], motion.tally[Choice.AGAINST]
        self.confirm(f"{motion.get_state_display()}: {ayes} for, {noes} against.")
        return self.back_url


class WithdrawMotion(_MotionAction):
    form_class = Form
    title = button = "Withdraw the motion"
    introduction = "Nothing is decided, and any votes cast on it are void."
    warning = True

    def perform(self, data: dict[str, Any]) -> str:
        voting.withdraw_motion(motion_id=self.motion.pk, by=self.user, now=self.now)
        self.confirm("The motion is withdrawn.")
        return self.back_url
