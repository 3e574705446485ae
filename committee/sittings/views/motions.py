"""The form for putting a motion, or changing the one that is open."""

from functools import cached_property
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404

from committee.casework.queries.waiting import advice_awaited
from committee.decisions.actions.proposals import proposal_for
from committee.decisions.queries.proposals import Proposal
from committee.sittings import forms
from committee.sittings.actions.voting import put_motion
from committee.sittings.models import Motion
from committee.sittings.queries.papers import deadlines_in
from committee.sittings.views.base import ItemAction

Kind = Motion.Kind


class PutMotion(ItemAction[forms.MotionForm]):
    """The form for a motion. The URL gives its kind, and the claim or request that it is about."""

    template_name = "sittings/put.html"
    button = "Put the motion"

    @cached_property
    def draft(self) -> Motion:
        kind, about = self.kwargs["kind"], self.kwargs.get("about")
        draft = Motion(kind=kind)
        if kind in (Kind.EXTEND, Kind.DEFER) and about is None:
            return draft
        if kind in (Kind.EXTEND, Kind.REFUSE_TIME):
            draft.request = get_object_or_404(self.item.requests, pk=about)
        elif kind in Kind.values and kind != Kind.DEFER:
            draft.claim = get_object_or_404(self.item.claims, pk=about)
        else:
            raise Http404
        return draft

    @property
    def title(self) -> str:
        return f"Motion to {self.draft.get_kind_display().lower()}"

    @cached_property
    def proposal(self) -> Proposal | None:
        claim = self.draft.claim
        determining = claim and self.draft.kind == Kind.DETERMINE
        return proposal_for(claim, self.user) if claim and determining else None

    def get_form_class(self) -> type[forms.MotionForm]:
        if self.proposal:
            return forms.DeterminationForm
        if self.draft.kind != Kind.EXTEND:
            return (
                forms.ReasonedForm
                if self.draft.party_reads_reasons
                else forms.PrivatelyReasonedForm
            )
        if self.draft.request or self.item.event.is_black_start:
            return forms.ExtensionForm
        return forms.FuelSecurityExtensionForm

    def get_form_kwargs(self) -> dict[str, Any]:
        kwargs = super().get_form_kwargs()
        if self.get_form_class() is forms.FuelSecurityExtensionForm:
            directed = self.item.instructions.values("direction")
            kwargs["choices"] = {"direction": self.item.event.directions.filter(pk__in=directed)}
        return kwargs

    def get_initial(self) -> dict[str, Any]:
        earlier, draft = self.item.open_motion, self.draft
        if earlier and (earlier.kind, earlier.about) == (draft.kind, draft.about):
            return {
                name: getattr(earlier, name) for name in ("reasons", "until", "direction", "stage")
            }
        return {"until": draft.request.until} if draft.request else {}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context, earlier = super().get_context_data(**kwargs), self.item.open_motion
        context["form"].show_again(
            replaces_id=earlier.pk if earlier else "",
            fingerprint=self.proposal.fingerprint if self.proposal else "",
        )
        if self.draft.kind == Kind.EXTEND and not self.draft.request:
            context["deadlines"] = deadlines_in(self.item, self.user)
        if self.proposal and (claim := self.draft.claim):
            context["unanswered"] = claim.requests.outstanding()
            context["unadvised"] = advice_awaited().filter(claim=claim)
        return context

    def perform(self, data: dict[str, Any]) -> str:
        direction = data.pop("direction", None)
        put_motion(
            item_id=self.item.pk,
            kind=Kind(self.draft.kind),
            claim_id=self.draft.claim_id,
            request_id=self.draft.request_id,
            direction_id=direction.pk if direction else None,
            require_answers=True,
            **data,
            by=self.user,
            now=self.now,
        )
        self.confirm("The motion is put. Each member now votes for themselves.")
        return self.back_url
