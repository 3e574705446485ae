"""Adding items to a session's agenda, and removing them."""

from collections.abc import Iterable
from datetime import datetime
from uuid import UUID

from django.core.exceptions import PermissionDenied

from claims.actions.lifecycle import require_state
from claims.models import State
from committee.casework.queries.access import case_for
from committee.members.actions.referrals import put_before_committee
from committee.members.models import events_open_to
from committee.sittings.actions.records import item_for, record_item, sitting_to_arrange
from committee.sittings.models import Item, Sitting
from committee.sittings.queries.agenda import claims_before, requests_before
from p232site.accounts.models import Role, User
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.market.models import Event, Party


@change
def add_claims(
    *, sitting_id: UUID, claim_ids: Iterable[UUID], by: User, now: datetime
) -> list[Item]:
    """Put claims on the agenda. A Party's claims for one event share an item."""
    sitting = sitting_to_arrange(by, sitting_id)
    available = claims_before(sitting, by)
    items = []
    for claim_id in claim_ids:
        claim = available.filter(pk=claim_id).first()
        if claim is None:
            raise Refused("A claim you chose is on an agenda already, or not with this committee.")
        item = _get_or_create_item(sitting, claim.event, claim.party)
        item.claims.add(claim)
        trail.record("claim.put_on_agenda", subject=claim, by=by, at=now, item=item.pk)
        items.append(item)
    return items


@change
def add_claim_for_decision(*, sitting_id: UUID, claim_id: UUID, by: User, now: datetime) -> None:
    """Put one claim of a batch on the agenda, or refuse with the specific reason."""
    claim, sitting = case_for(by, claim_id, Role.SECRETARIAT), sitting_to_arrange(by, sitting_id)
    require_state(claim, State.UNDER_REVIEW, "heard")
    if not sitting.committee.referrals.live().filter(claim=claim).exists():
        raise Refused(f"It is not with {sitting.committee}.")
    if not claims_before(sitting, by).contains(claim):
        raise Refused("It is on an agenda already.")
    add_claims(sitting_id=sitting_id, claim_ids=[claim_id], by=by, now=now)


@change
def add_requests(
    *, sitting_id: UUID, request_ids: Iterable[UUID], by: User, now: datetime
) -> list[Item]:
    """Put requests for more time on the agenda, and bring their claims before the committee."""
    sitting = sitting_to_arrange(by, sitting_id)
    available = requests_before(sitting, by)
    items = []
    for request_id in request_ids:
        request = available.filter(pk=request_id).first()
        if request is None:
            raise Refused("A request you chose is on an agenda already, or has been decided.")
        item = _get_or_create_item(sitting, request.event, request.party)
        item.requests.add(request)
        if claim := request.claim:
            put_before_committee(
                claim_id=claim.pk, committee_id=sitting.committee_id, by=by, now=now
            )
            item.claims.add(claim)
        trail.record("request.put_on_agenda", subject=claim or request, by=by, at=now, item=item.pk)
        items.append(item)
    return items


@change
def add_deadline(
    *, sitting_id: UUID, event_id: UUID, party_id: int | None = None, by: User, now: datetime
) -> Item:
    """Add an item to extend a deadline unasked, for one Party or (with None) all (G3.3.1A)."""
    sitting = sitting_to_arrange(by, sitting_id)
    if not sitting.committee.decides:
        raise Refused("A sub-committee advises. Only its committee can extend a deadline.")
    event = events_open_to(by).filter(pk=event_id).first()
    if event is None:
        raise PermissionDenied("You take no part in this event.")
    party = Party.objects.get(pk=party_id) if party_id else None
    if party and not event.instructions.filter(lead_party=party).exists():
        raise Refused(f"{party} was not instructed in {event}, so it has no deadline to extend.")
    item = _get_or_create_item(sitting, event, party)
    trail.record("deadline.put_on_agenda", subject=item, by=by, at=now)
    return item


@change
def remove_item(*, item_id: UUID, by: User, now: datetime) -> None:
    item = item_for(by, item_id, now)
    sitting_to_arrange(by, item.sitting_id)
    if item.motions.exists():
        raise Refused("A motion has been put on this item, so it stays on the record.")
    record_item("item.removed", item, by, now)
    item.delete()


def _get_or_create_item(sitting: Sitting, event: Event, party: Party | None) -> Item:
    item, _ = sitting.items.get_or_create(event=event, party=party)
    if item.deferred:
        raise Refused(f"This session has deferred the business of {item.title} in {item.event}.")
    return item
