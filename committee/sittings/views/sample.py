"""The pages that draw a block's sample and lead members through it (COMMITTEE-13)."""

from contextlib import suppress
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from claims.models import Claim
from committee.casework.queries.access import require_vote
from committee.casework.views.base import find_case, review_url
from committee.members.queries import committees_of
from committee.sittings.actions import sample
from committee.sittings.actions.records import audit_items_viewed
from committee.sittings.models import Sitting
from committee.sittings.views.base import SittingAction, sitting_or_404
from p232site.accounts.queries import signed_in
from p232site.core.arrival import arrived_at
from p232site.core.errors import Refused
from p232site.core.forms import Form


class Sample(SittingAction[Form]):
    """The reader's part of the sample, in the order of the Parties' names and with no count."""

    template_name = "sittings/sample.html"
    title = "Review before a block"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if not sample.takes_blocks(self.sitting):
            raise Http404
        audit_items_viewed("item.listed", self.sitting, self.user, self.now)
        candidates = sample.candidates_in(self.sitting, self.user, self.now, require_read=True)
        ready = [each for each in candidates if not each.objection]
        return super().get_context_data(
            sample=[each for each in candidates if each.sampling.is_chosen],
            has_ready=bool(ready),
            needs_draw=any(not each.sampling.is_drawn for each in ready),
            needs_review=any(each.awaits_review for each in ready),
            may_review=self.sitting.committee_id in committees_of(self.user, self.now),
            **kwargs,
        )

    def perform(self, data: dict[str, Any]) -> str:
        sample.draw_sample(sitting_id=self.sitting.pk, **self.acting)
        self.confirm("The sample is drawn.")
        return _sample_url(self.sitting)


@require_safe
def next_claim(request: HttpRequest, sitting_id: UUID) -> HttpResponse:
    sitting, after = sitting_or_404(request, sitting_id), request.GET.get("after", "")
    claim = sample.next_to_review(sitting, signed_in(request), arrived_at(request), after)
    return _go_on(sitting, claim)


@require_POST
def review(request: HttpRequest, reference: str) -> HttpResponse:
    claim, verdict = find_case(request, reference), request.POST.get("verdict")
    user, now = signed_in(request), arrived_at(request)
    require_vote(user, claim, now)
    if verdict not in ("block", "alone"):
        raise BadRequest
    try:
        item = sample.review_claim(
            claim_id=claim.pk,
            seen=dict(each.partition(":")[::2] for each in request.POST.get("seen", "").split()),
            hear_alone=verdict == "alone",
            by=user,
            now=now,
        )
    except Refused as refusal:
        messages.error(request, f"Your review was not recorded. {refusal}")
        return redirect(review_url(claim))
    outcome = "is to be heard by itself" if verdict == "alone" else "is fit for a block"
    messages.success(request, f"Your review is recorded: {claim} {outcome}.")
    if not (following := sample.next_to_review(item.sitting, user, now, claim.reference)):
        # If a claim has dropped out of the ten largest, another has taken its place.
        with suppress(Refused):
            sample.draw_sample(sitting_id=item.sitting_id, by=user, now=now)
        following = sample.next_to_review(item.sitting, user, now, claim.reference)
    return _go_on(item.sitting, following)


def _go_on(sitting: Sitting, claim: Claim | None) -> HttpResponse:
    """Redirect to the next claim to review or, when there is none, to the sample."""
    if not sample.takes_blocks(sitting):
        return redirect(sitting)
    return redirect(review_url(claim) if claim else _sample_url(sitting))


def _sample_url(sitting: Sitting) -> str:
    return reverse("console:sample", args=[sitting.pk])
