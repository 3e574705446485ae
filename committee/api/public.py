"""What anyone may read."""

from datetime import date
from decimal import Decimal
from uuid import UUID

from django.http import HttpRequest
from ninja import Router, Schema

from committee.totals.published import released_totals

router = Router(tags=["Public"])


class Release(Schema):
    released_on: date
    claimed: Decimal
    approved: Decimal


class Totals(Release):
    event_id: UUID
    event: str
    history: list[Release]


class TotalsPage(Schema):
    items: list[Totals]


@router.get("/totals", response=TotalsPage)
def totals(request: HttpRequest) -> dict[str, object]:
    """Each event's latest total claimed and total approved, and the releases before it."""
    items = [
        {
            "event_id": each.event.pk,
            "event": each.event.name,
            "history": each.history,
            **vars(each.latest),
        }
        for each in released_totals()
    ]
    return {"items": items}
