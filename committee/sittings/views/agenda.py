"""The pages on which the secretariat builds the agenda."""

from typing import Any

from claims.models import Appeal, Claim, State
from claims.queries.series import require_reopenable
from committee.casework.views.batches import BatchView
from committee.members.models import events_open_to
from committee.sittings import forms
from committee.sittings.actions import agenda
from committee.sittings.queries.agenda import claims_before, requests_before
from committee.sittings.views.base import ItemAction, SittingAction
from p232site.core.changes import changing
from p232site.core.errors import Refused
from p232site.core.forms import Form
from p232site.market.models import Party


class AddWaiting(SittingAction[forms.AgendaForm]):
    form_class = forms.AgendaForm
    template_name = "sittings/add.html"
    title = "Add to the agenda"

    def get_form_kwargs(self) -> dict[str, Any]:
        claims = claims_before(self.sitting, self.user).select_related("party", "event")
        claims = claims.order_by("party__name", "lodged_at")
        requests = requests_before(self.sitting, self.user)
        choices = {
            "claims": claims.filter(state=State.UNDER_REVIEW),
            "requests": requests.select_related("party", "event"),
            "appeals": claims.filter(pk__in=Appeal.objects.pending().values("claim")),
        }
        return super().get_form_kwargs() | {"choices": choices}

    def perform(self, data: dict[str, Any]) -> str:
        if not any(data.values()):
            raise Refused("Tick what the session will consider.")
        claim_ids = [claim.pk for name in ("claims", "appeals") for claim in data.get(name, ())]
        request_ids = [request.pk for request in data.get("requests", ())]
        sitting_id, by, now = self.sitting.pk, self.user, self.now
        with changing():
            agenda.add_claims(sitting_id=sitting_id, claim_ids=claim_ids, by=by, now=now)
            agenda.add_requests(sitting_id=sitting_id, request_ids=request_ids, by=by, now=now)
        return self.done("The agenda is updated.")


class ListMany(BatchView[forms.ListManyForm]):
    form_class = forms.ListManyForm
    title = "Put the claims on an agenda"
    button = "Add to the agenda"
    what_was_done = "Claims put on the agenda"

    def act_on(self, claim: Claim, data: dict[str, Any]) -> None:
        agenda.add_claim_for_decision(
            sitting_id=data["sitting"].pk, claim_id=claim.pk, **self.acting
        )


class AddDeadline(SittingAction[forms.DeadlineForm]):
    form_class = forms.DeadlineForm
    title = "Consider extending a deadline"
    introduction = (
        "The committee may extend the time for claims without being asked, even after it has run "
        "out (G3.3.1A). The new date is chosen when the motion is put."
    )
    button = "Add to the agenda"

    def get_form_kwargs(self) -> dict[str, Any]:
        events = events_open_to(self.user)
        parties = Party.objects.filter(instructions__event__in=events).distinct()
        return super().get_form_kwargs() | {"choices": {"event": events, "party": parties}}

    def perform(self, data: dict[str, Any]) -> str:
        party = data.get("party")
        agenda.add_deadline(
            sitting_id=self.sitting.pk,
            event_id=data["event"].pk,
            party_id=party.pk if party else None,
            **self.acting,
        )
        return self.done("The agenda is updated.")


class AddReopening(SittingAction[forms.ReopeningForm]):
    form_class = forms.ReopeningForm
    title = "Consider reopening a claim"
    introduction = "A decided claim may be reopened on new evidence, with or without an appeal."
    button = "Add to the agenda"

    def perform(self, data: dict[str, Any]) -> str:
        reference = data["reference"].upper()
        claim = claims_before(self.sitting, self.user).filter(reference=reference).first()
        if claim is None:
            raise Refused(f"{reference} is not with this committee, or is on an agenda already.")
        require_reopenable(claim)
        agenda.add_claims(sitting_id=self.sitting.pk, claim_ids=[claim.pk], **self.acting)
        return self.done("The agenda is updated.")


class RemoveItem(ItemAction[Form]):
    title = "Take this item off the agenda"
    introduction = "Its business goes back to wait for a session."
    button = "Take it off the agenda"
    warning = True

    def perform(self, data: dict[str, Any]) -> str:
        agenda.remove_item(item_id=self.item.pk, **self.acting)
        self.confirm("The item is off the agenda.")
        return self.item.sitting.get_absolute_url()
