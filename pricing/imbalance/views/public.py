from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from p232site.market.models import Event
from pricing.imbalance.display import period_context, price_context
from pricing.imbalance.models import SinglePrice


@require_safe
def event_prices(request: HttpRequest, event_id: UUID) -> HttpResponse:
    event = get_object_or_404(Event, pk=event_id)
    prices = event.single_prices.approved()
    return render(request, "imbalance/event_prices.html", {"event": event, "prices": prices})


@require_safe
def price(request: HttpRequest, price_id: UUID) -> HttpResponse:
    approved = get_object_or_404(SinglePrice.objects.approved(), pk=price_id)
    return render(request, "imbalance/price.html", price_context(approved))


@require_safe
def price_period(request: HttpRequest, price_id: UUID, number: int) -> HttpResponse:
    approved = get_object_or_404(SinglePrice.objects.approved(), pk=price_id)
    return render(request, "imbalance/period.html", period_context(approved, number))
