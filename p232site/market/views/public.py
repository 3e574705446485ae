from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from p232site.core.arrival import arrived_at
from p232site.core.paging import page_of
from p232site.market.models import Event


@require_safe
def event_list(request: HttpRequest) -> HttpResponse:
    context = {"page": page_of(request, Event.objects.all()), "now": arrived_at(request)}
    return render(request, "market/events.html", context)


@require_safe
def event_timeline(request: HttpRequest, event_id: UUID) -> HttpResponse:
    context = {"event": get_object_or_404(Event, pk=event_id), "now": arrived_at(request)}
    return render(request, "market/event.html", context)
