from functools import cached_property
from typing import Any
from uuid import UUID

from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse

from p232site.accounts.models import Role
from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.core.arrival import arrived_at
from p232site.core.forms import FormT
from p232site.market.actions.notices import recipients_message
from p232site.market.models import Event
from p232site.market.queries.instructions import RECORDERS

NETWORK_ROLES = (*RECORDERS, Role.DISTRIBUTOR)
EVENT_ROLES = (*NETWORK_ROLES, Role.AUTHORITY)
PRICE_ROLES = (Role.SECRETARIAT, Role.AUTHORITY)


def event_context(request: HttpRequest, event_id: UUID) -> dict[str, Any]:
    """Return the context that `market/console/base.html` needs for an event's heading and tabs."""
    roles = signed_in(request).roles
    return {
        "event": get_object_or_404(Event, pk=event_id),
        "now": arrived_at(request),
        "is_secretariat": Role.SECRETARIAT in roles,
        "may_instruct": not roles.isdisjoint(RECORDERS),
        "sees_instructions": not roles.isdisjoint(NETWORK_ROLES),
        "sees_prices": not roles.isdisjoint(PRICE_ROLES),
    }


class EventActionView(ActionView[FormT]):
    """A form about one event, which leads back to the tab it was opened from."""

    tab = "event"

    @cached_property
    def event(self) -> Event:
        return get_object_or_404(Event, pk=self.kwargs["event_id"])

    @property
    def caption(self) -> str:
        return self.event.name

    @property
    def back_url(self) -> str:
        return reverse(f"console:{self.tab}", args=[self.event.pk])

    def announced(self, message: str) -> str:
        return self.done(f"{message} {recipients_message(self.event)}")
