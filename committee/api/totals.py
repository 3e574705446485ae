"""The API route for the committee's published totals."""

from datetime import date
from typing import Any
from uuid import UUID

from django.http import HttpRequest
from ninja import Field, Query, Router, Schema

from claims.api.views.errors import ERRORS
from claims.api.views.values import Money, Page, Paging
from committee.totals.queries.published import released_totals

router = Router(tags=["Public"])


class Release(Schema):
    released_on: date
    claimed: Money
    approved: Money
    rounded_to: Money | None = Field(None, description="Null where both totals are exact.")


class Totals(Release):
    event_id: UUID
    event: str
    history: list[Release] = Field(description="Every release, oldest first.")


@router.get("/totals", response={200: Page[Totals], **ERRORS})
def list_totals(request: HttpRequest, paging: Query[Paging]) -> Any:
    """Each event's total claimed and total approved, as last released."""
    return paging.of(
        [
            {"event_id": t.event.pk, "event": t.event.name, "history": t.history, **vars(t.latest)}
            for t in released_totals()
        ]
    )
