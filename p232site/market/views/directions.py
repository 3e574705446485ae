from functools import cached_property
from typing import Any
from uuid import UUID

from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from p232site.core.forms import FormT
from p232site.market import forms
from p232site.market.actions import directions
from p232site.market.models import Direction
from p232site.market.views.base import EventActionView, event_context


@require_safe
def direction_list(request: HttpRequest, event_id: UUID) -> HttpResponse:
    context = event_context(request, event_id)
    if context["event"].is_black_start:
        raise Http404
    counted = context["event"].directions.annotate(
        unit_count=Count("instructions__bm_unit", distinct=True)
    )
    context["directions"] = counted.order_by("given_at", "reference")
    return render(request, "market/console/directions.html", context)


class RecordDirection(EventActionView[forms.DirectionForm]):
    form_class = forms.DirectionForm
    tab = "directions"
    title = "Record a direction"
    introduction = "It is published, and Parties with accounts are emailed."
    button = "Record the direction"

    def perform(self, data: dict[str, Any]) -> str:
        directions.record_direction(event_id=self.event.pk, **data, **self.acting)
        return self.announced("The direction is recorded.")


class DirectionActionView(EventActionView[FormT]):
    tab = "directions"

    @cached_property
    def direction(self) -> Direction:
        return get_object_or_404(self.event.directions, pk=self.kwargs["direction_id"])

    @property
    def caption(self) -> str:
        return f"{self.event}: direction {self.direction}"


class AddDirectedUnits(DirectionActionView[forms.DirectedUnitsForm]):
    form_class = forms.DirectedUnitsForm
    title = "Add BM Units to the direction"
    introduction = "Their Lead Parties will be able to claim under it (G5.2.1)."
    button = "Add the units"

    def perform(self, data: dict[str, Any]) -> str:
        added = directions.add_directed_units(direction_id=self.direction.pk, **data, **self.acting)
        return self.done(f"BM Units added: {len(added):,}.")


class EndDirection(DirectionActionView[forms.DirectionEndForm]):
    form_class = forms.DirectionEndForm
    title = "Record the end of the direction"
    introduction = "The Secretary of State must give the Panel at least 48 hours' notice."
    button = "Record the end"

    def perform(self, data: dict[str, Any]) -> str:
        directions.end_direction(direction_id=self.direction.pk, **data, **self.acting)
        return self.announced("The end of the direction is recorded.")


class CorrectDirection(DirectionActionView[forms.DirectionDatesForm]):
    form_class = forms.DirectionDatesForm
    title = "Correct the direction’s dates"
    introduction = (
        "Claims stay lodged. If a BM Unit has changed hands, each Party’s days are worked out "
        "again, and the awards of a Party left with none are held."
    )
    button = "Correct the dates"

    def get_initial(self) -> dict[str, Any]:
        names = ("given_at", "starts_at", "ends_at")
        return {name: getattr(self.direction, name) for name in names}

    def perform(self, data: dict[str, Any]) -> str:
        directions.correct_direction(direction_id=self.direction.pk, **data, **self.acting)
        return self.announced("The direction’s dates are corrected.")


class RemoveDirection(DirectionActionView[forms.ReasonForm]):
    form_class = forms.ReasonForm
    title = "Remove the direction"
    introduction = (
        "Remove it only if it was recorded in error. Your reason will be published, and you can "
        "then record it again."
    )
    button = "Remove the direction"
    warning = True

    def perform(self, data: dict[str, Any]) -> str:
        directions.remove_direction(direction_id=self.direction.pk, **data, **self.acting)
        return self.announced("The direction is removed.")
