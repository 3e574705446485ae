"""What anyone may read."""

from datetime import date, datetime
from typing import Any
from uuid import UUID

from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema

from claims.api.views.errors import ERRORS
from claims.api.views.values import Page, Paging, Price
from p232site.market import models
from pricing.imbalance.models import SinglePrice

router = Router(tags=["Public"])


class Event(Schema):
    id: UUID
    name: str
    kind: models.Event.Kind
    edition: models.Event.Edition
    starts_at: datetime
    suspended_from: datetime | None = Field(description="Null if the market was not suspended.")
    ends_at: datetime | None = Field(description="The end of its last period, once known.")


class ApprovedPrice(Schema):
    id: UUID
    method: str
    approved_on: date
    applies_from: datetime | None = Field(description="Null for the first, which covers the event.")
    prices: list[Price] = Field(description="£/MWh, for periods 1 to 48 of an ordinary day.")

    @staticmethod
    def resolve_method(price: SinglePrice) -> str:
        return str(price)


@router.get("/events", response={200: Page[Event], **ERRORS})
def list_events(request: HttpRequest, paging: Query[Paging]) -> Any:
    """Black Start and Fuel Security events, latest first."""
    return paging.of(models.Event.objects.order_by("-starts_at", "id"))


@router.get("/events/{event_id}", response={200: Event, **ERRORS})
def get_event(request: HttpRequest, event_id: UUID) -> Any:
    """One event."""
    return get_object_or_404(models.Event, pk=event_id)


@router.get("/events/{event_id}/prices", response={200: Page[ApprovedPrice], **ERRORS})
def list_prices(request: HttpRequest, event_id: UUID, paging: Query[Paging]) -> Any:
    """An event's approved Single Imbalance Prices, in the order they took effect."""
    event = get_object_or_404(models.Event, pk=event_id)
    return paging.of(SinglePrice.objects.approved().filter(event=event))
