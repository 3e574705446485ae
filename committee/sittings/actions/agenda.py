"""What a session will consider."""

from collections.abc import Iterable
from datetime import datetime
from uuid import UUID

from django.db.models import QuerySet

from claims.models import Claim, State
from committee.sittings.actions.records import item_for, record_item, sitting_to_arrange
from committee.sittings.models import Item, Sitting
from p232site.accounts.models import User
from p232site.audit import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.market.models import Event, Party


def claims_before(sitting: Sitting, by: User) -> QuerySet[Claim]:
    """Those with this session's committee that are not already due to be heard by it."""
    referred = sitting.committee.referrals.live().values("claim")
    listed = Item.objects.filter(
        sitting__committee=sitting.committee, sitting__closed_at=None, deferred=False
    )
    claims = Claim.objects.reviewable_by(by).filter(pk__in=referred).exclude(state=State.WITHDRAWN)
    return claims.exclude(agenda_items__in=listed).exclude(agenda_items__sitting=sitting)


@change
def add_claims(
    *, sitting_id: UUID, claim_ids: Iterable[UUID], by: User, now: datetime
) -> list[Item]:
    """A Party's claims for one event share an item, and so are taken together."""
    sitting = sitting_to_arrange(by, sitting_id)
    available = claims_before(sitting, by)
    items = []
    for claim_id in claim_ids:
        claim = available.filter(pk=claim_id).first()
        if claim is None:
            raise Refused("A claim you chose is on an agenda already, or not with this committee.")
        item = _item(sitting, claim.event, claim.party)
        item.claims.add(claim)
        trail.record("claim.put_on_agenda", subject=claim, by=by, at=now, item=item.pk)
        items.append(item)
    return items


@change
def remove_item(*, item_id: UUID, by: User, now: datetime) -> None:
    item = item_for(by, item_id, now)
    sitting_to_arrange(by, item.sitting_id)
    if item.motions.exists():
        raise Refused("A motion has been put on this item, so it stays on the record.")
    record_item("item.removed", item, by, now)
    item.delete()


def _item(sitting: Sitting, event: Event, party: Party | None) -> Item:
    item, _ = sitting.items.get_or_create(event=event, party=party)
    if item.deferred:
        raise Refused(f"This session has deferred the business of {item.title} in {item.event}.")
    return item
