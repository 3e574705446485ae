"""A block's pages. A block with no motion that the reader may see is a 404."""

from functools import cached_property
from http import HTTPStatus
from typing import Any, TypeVar
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from committee.casework.queries.caseload import Caseload
from committee.sittings import forms
from committee.sittings.actions import blocks
from committee.sittings.actions.closing_blocks import start_closing
from committee.sittings.actions.leaving_blocks import catch_up
from committee.sittings.actions.records import audit_items_viewed
from committee.sittings.actions.sample import candidates_in, takes_blocks
from committee.sittings.models import Block, Choice, Item, Motion, Vote
from committee.sittings.queries.blocks import motions_in
from committee.sittings.queries.floor import open_votes_in, version_of
from committee.sittings.queries.quorum import Quorum, quorums_among
from committee.sittings.queries.scrutiny import reader_key, scrutinies_in, scrutiny_for
from committee.sittings.views.base import SittingAction
from p232site.accounts.models import Role, User
from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.audit.actions import trail
from p232site.core.arrival import arrived_at
from p232site.core.batches import Batch
from p232site.core.errors import Refused
from p232site.core.following import is_polling, not_modified_response
from p232site.core.forms import Form
from p232site.files.models import BackgroundRequest
from p232site.files.views.background import background_request_of
from p232site.jobs.worker import heartbeat

_Form = TypeVar("_Form", bound=Form)
_OUT_OF_BLOCK = (Motion.State.LEFT, Motion.State.TAKEN_OUT)
_MOST_CLOSED_AT_ONCE = 30  # about three seconds' work


class _VisibleBlock:
    """The part of a block that the signed-in user may see."""

    def __init__(self, request: HttpRequest, block_id: UUID) -> None:
        self.reader, self.now = signed_in(request), arrived_at(request)
        self.block = get_object_or_404(Block.objects.select_related("sitting"), pk=block_id)
        if not motions_in(self.block, self.reader, self.now).exists():
            raise Http404

    @cached_property
    def motions(self) -> list[Motion]:
        return list(motions_in(self.block, self.reader, self.now))

    @cached_property
    def open(self) -> list[Motion]:
        return [motion for motion in self.motions if motion.is_open]

    @cached_property
    def quorums(self) -> list[Quorum]:
        items = Item.objects.filter(pk__in=[motion.item_id for motion in self.open])
        return list(quorums_among(items, self.block.sitting.committee, self.now).values())

    @cached_property
    def present(self) -> set[User]:
        return {member for quorum in self.quorums for member in quorum.present}

    @cached_property
    def waiting(self) -> list[User]:
        questions = open_votes_in(self.block.sitting, self.reader, self.now)
        return next((q.waiting for q in questions if q.motion.block_id == self.block.pk), [])

    @property
    def presides(self) -> bool:
        is_secretariat = Role.SECRETARIAT in self.reader.roles
        return is_secretariat or any(self.reader in each.presiding for each in self.quorums)


@require_safe
def block_detail(request: HttpRequest, block_id: UUID) -> HttpResponse:
    part = _VisibleBlock(request, block_id)
    user, now, sitting = part.reader, part.now, part.block.sitting
    catch_up(motions_in(part.block, user, now), now, with_events=not is_polling(request))
    if reply := not_modified_response(request, version := version_of(sitting, user, now)):
        return reply
    own_votes = Vote.objects.filter(motion__in=part.open, person=user)
    key = reader_key(user)
    rows = [(motion, scrutiny_for(key, motion.scrutiny)) for motion in part.motions]
    checks: dict[tuple[str, ...], list[str]] = {}
    for motion, scrutiny in rows:
        if scrutiny:
            checks.setdefault(tuple(scrutiny.passed), []).append(str(motion.claim))
    context = {
        "part": part,
        "rows": rows,
        "checks": checks,
        "gone": [motion for motion in part.motions if motion.state in _OUT_OF_BLOCK],
        "sitting": sitting,
        "version": version,
        "questions": [
            each for each in open_votes_in(sitting, user, now) if each.url != request.path
        ],
        "own_votes": sorted({vote.get_choice_display() for vote in own_votes}),
        "total": sum(motion.award or 0 for motion in part.open),
    }
    entries = [(motion.claim or motion, {"block": block_id}) for motion in part.motions]
    trail.record_each("block.viewed", entries, by=user, at=now)
    return render(request, "sittings/block.html", context)


@require_POST
def vote(request: HttpRequest, block_id: UUID) -> HttpResponse:
    part = _VisibleBlock(request, block_id)
    if request.POST.get("choice") not in Choice.values:
        raise BadRequest
    shown = request.POST.get("seen", "").split()
    try:
        blocks.vote_on_block(
            block_id=block_id,
            choice=Choice(request.POST["choice"]),
            seen={motion.pk for motion in part.open if motion.pk.hex in shown},
            by=part.reader,
            now=part.now,
        )
    except Refused as refusal:
        messages.error(request, f"Your vote was not recorded. {refusal}")
    else:
        messages.success(request, "Your vote is recorded.")
    return redirect(part.block)


@require_POST
def take_out(request: HttpRequest, block_id: UUID, motion_id: UUID) -> HttpResponse:
    part = _VisibleBlock(request, block_id)
    motion = get_object_or_404(motions_in(part.block, part.reader, part.now), pk=motion_id)
    try:
        blocks.take_out_of_block(motion_id=motion.pk, by=part.reader, now=part.now)
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, f"{motion.claim} is out of the block, to be heard by itself.")
    return redirect(part.block)


class PutBlock(SittingAction[Form]):
    form_class = Form
    template_name = "sittings/put_block.html"
    title = "Move claims as a block"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        audit_items_viewed("item.listed", self.sitting, self.user, self.now)
        is_possible = takes_blocks(self.sitting)
        candidates = (
            candidates_in(self.sitting, self.user, self.now, require_read=True)
            if is_possible
            else []
        )
        ready = [each for each in candidates if not each.objection]
        scrutinies = scrutinies_in(Caseload(each.claim for each in ready), [self.user])
        reader = reader_key(self.user)
        ticked = {key.partition(":")[0] for key in self.request.POST.getlist("claim")}
        return super().get_context_data(
            rows=[(each, scrutiny_for(reader, scrutinies[each.claim.pk])) for each in ready],
            unticked={e.claim.pk for e in ready if self.request.POST and str(e) not in ticked},
            total=sum(each.proposal.award for each in ready),
            needs_draw=any(not each.sampling.is_drawn for each in ready),
            needs_review=any(each.awaits_review for each in ready),
            left_out=[each for each in candidates if each.objection],
            **kwargs,
        )

    def perform(self, data: dict[str, Any]) -> str:
        if not (keys := self.request.POST.getlist("claim")):
            raise Refused("Tick the claims to move.")
        fingerprints = dict(key.partition(":")[::2] for key in keys)
        block, batch = blocks.put_block(
            sitting_id=self.sitting.pk,
            fingerprints=fingerprints,
            require_reviews=True,
            **self.acting,
        )
        self.report(batch, "Claims put in the block")
        return block.get_absolute_url()


class _BlockAction(ActionView[_Form]):
    template_name = "sittings/confirm.html"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        self.part = _VisibleBlock(request, kwargs["block_id"])
        self.motion, self.waiting = self.part.block, self.part.waiting
        self.caption, self.back_url = str(self.part.block.sitting), self.motion.get_absolute_url()
        if self.part.open and not self.part.presides:
            raise PermissionDenied("Only the chair or the secretariat can do this.")
        return super().dispatch(request, *args, **kwargs)


class CloseBlock(_BlockAction[Form]):
    title = "Close the vote on the block"
    button = "Close the vote and count it"
    warning = True
    introduction = (
        "Each claim is counted by itself. One with a quorum, and more for than against, is "
        "determined at once, and its Party is sent the notice."
    )

    def get_form_class(self) -> type[Form]:
        return forms.CloseVoteForm if self.waiting else Form

    def perform(self, data: dict[str, Any]) -> str:
        if self.waiting and not data["early"]:
            raise Refused(f"Still to vote: {', '.join(map(str, self.waiting))}.")
        motions = len(self.part.open)
        if motions > _MOST_CLOSED_AT_ONCE and heartbeat.is_alive(heartbeat.WORKER, self.now):
            return start_closing(
                block=self.motion,
                motions=motions,
                early=data.get("early", False),
                address=self.request.path,
                **self.acting,
            ).get_absolute_url()
        batch = blocks.close_block(block_id=self.motion.pk, **data, **self.acting)
        self._report(self.motion, batch)
        return self.back_url

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if request.method == "GET" and (work := background_request_of(request)):
            return self._progress(work, _VisibleBlock(request, kwargs["block_id"]).block)
        return super().dispatch(request, *args, **kwargs)

    def _progress(self, work: BackgroundRequest, block: Block) -> HttpResponse:
        if work.finished_at:
            if problems := work.outcome.get("problems"):
                messages.error(self.request, " ".join(problems))
            else:
                self._report(block, Batch(work.outcome["done"], work.outcome["skipped"]))
            return redirect(block)
        still_open = motions_in(block, self.user, self.now).filter(state=Motion.State.OPEN)
        context = {
            "sitting": block.sitting,
            "motions": work.arguments["motions"],
            "closed": max(0, work.arguments["motions"] - still_open.count()),
            "has_worker": heartbeat.is_alive(heartbeat.WORKER, self.now),
        }
        page = render(self.request, "sittings/closing_block.html", context)
        page.status_code, page["Refresh"] = HTTPStatus.ACCEPTED, "2"
        return page

    def _report(self, block: Block, batch: Batch[Any]) -> None:
        carried = block.motions.filter(claim__in=batch.done, state=Motion.State.CARRIED)
        self.report(batch, f"Carried: {carried.count():,}. Votes closed")


class RecordSpokenBlockVote(_BlockAction[forms.SpokenVoteForm]):
    form_class = forms.SpokenVoteForm
    title = "Record a spoken vote on the block"
    button = "Record the vote"
    introduction = (
        "It counts on each claim that the member may see. Read out no claim that they may not. "
        "They are told by email, and the minutes will say that you recorded it."
    )

    def get_form_kwargs(self) -> dict[str, Any]:
        members = User.objects.filter(pk__in=[member.pk for member in self.part.present])
        return super().get_form_kwargs() | {"choices": {"member": members}}

    def perform(self, data: dict[str, Any]) -> str:
        blocks.vote_on_block(block_id=self.motion.pk, **data, **self.acting)
        self.confirm(f"Recorded for {data['member']}: {data['choice'].label.lower()}.")
        return self.back_url
