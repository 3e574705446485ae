"""Finding the session or item that a page is about. One that is hidden does not exist."""

from functools import cached_property
from typing import Any, TypeVar
from uuid import UUID

from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from committee.sittings.models import Item, Sitting
from committee.sittings.papers import items_for
from p232site.accounts.roles import signed_in
from p232site.core.arrival import arrived_at
from p232site.core.forms import Form
from p232site.core.views import ActionView

_Form = TypeVar("_Form", bound=Form)


def sitting_or_404(request: HttpRequest, sitting_id: UUID) -> Sitting:
    sittings = Sitting.objects.visible_to(signed_in(request), arrived_at(request))
    return get_object_or_404(sittings.select_related("committee"), pk=sitting_id)


def item_or_404(request: HttpRequest, item_id: UUID) -> Item:
    return get_object_or_404(items_for(signed_in(request), arrived_at(request)), pk=item_id)


class SittingAction(ActionView[_Form]):
    @cached_property
    def sitting(self) -> Sitting:
        return sitting_or_404(self.request, self.kwargs["sitting_id"])

    def get_form_kwargs(self) -> dict[str, Any]:
        self.caption, self.back_url = str(self.sitting), self.sitting.get_absolute_url()
        return super().get_form_kwargs()


class ItemAction(ActionView[_Form]):
    @cached_property
    def item(self) -> Item:
        return item_or_404(self.request, self.kwargs["item_id"])

    def get_form_kwargs(self) -> dict[str, Any]:
        self.caption, self.back_url = str(self.item), self.item.get_absolute_url()
        return super().get_form_kwargs()
