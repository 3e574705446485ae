"""Finding the session or item that a page is about. One hidden from the user is a 404."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404

from committee.sittings.actions.records import record_item
from committee.sittings.models import Item, Sitting
from committee.sittings.queries.papers import items_for
from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.audit.actions import trail
from p232site.core.arrival import arrived_at
from p232site.core.forms import FormT


def sitting_or_404(request: HttpRequest, sitting_id: UUID) -> Sitting:
    sittings = Sitting.objects.visible_to(signed_in(request), arrived_at(request))
    return get_object_or_404(sittings.select_related("committee"), pk=sitting_id)


def item_or_404(request: HttpRequest, item_id: UUID) -> Item:
    return get_object_or_404(items_for(signed_in(request), arrived_at(request)), pk=item_id)


class SittingAction(ActionView[FormT]):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        self.sitting = sitting_or_404(request, kwargs["sitting_id"])
        self.caption, self.back_url = str(self.sitting), self.sitting.get_absolute_url()
        return super().dispatch(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        trail.record("session.viewed", subject=self.sitting, by=self.user, at=self.now)
        return super().get_context_data(**kwargs)


class ItemAction(ActionView[FormT]):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        self.item = item_or_404(request, kwargs["item_id"])
        self.caption, self.back_url = str(self.item), self.item.get_absolute_url()
        return super().dispatch(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        record_item("item.viewed", self.item, self.user, self.now)
        return super().get_context_data(**kwargs)
