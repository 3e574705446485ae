from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from p232site.core.arrival import arrived_at
from p232site.core.london import london_date
from p232site.core.paging import page_of
from p232site.core.periods import describe_numbers
from p232site.files.views.downloads import table_download
from p232site.market.models import Event
from pricing.imbalance.models import SinglePrice
from pricing.imbalance.queries.in_force import approved_prices
from pricing.imbalance.views.price_details import period_context, price_context

_EXPORT_HEADINGS = [
    "Settlement Date",
    "Settlement Period",
    "Start time",
    "System Sell Price",
    "System Buy Price",
    "Approval reference",
]


@require_safe
def event_prices(request: HttpRequest, event_id: UUID) -> HttpResponse:
    event = get_object_or_404(Event, pk=event_id)
    in_force = approved_prices(event)
    days = in_force.days(london_date(arrived_at(request))) if in_force.approved else []
    page = page_of(request, days, size=31)
    context = {
        "event": event,
        "prices": in_force.versions,
        "page": page,
        "days": [
            (day, describe_numbers(day, [period.number for period in in_force.periods_on(day)]))
            for day in page
        ],
    }
    return render(request, "imbalance/event_prices.html", context)


@require_safe
def day_export(request: HttpRequest, event_id: UUID, day: str, ending: str) -> HttpResponse:
    """Download a day's prices for the Settlement Administration Agent, as both sell and buy."""
    in_force = approved_prices(get_object_or_404(Event, pk=event_id))
    days = {each.isoformat(): each for each in in_force.days(london_date(arrived_at(request)))}
    if day not in days or not in_force.approved:
        raise Http404
    rows = [
        (*period, period.start, *[in_force.price(period)] * 2, version.approval_reference)
        for period in in_force.periods_on(days[day])
        if (version := in_force.version_for(period))
    ]
    return table_download(f"single-price-{day}.{ending}", _EXPORT_HEADINGS, rows)


@require_safe
def price(request: HttpRequest, price_id: UUID) -> HttpResponse:
    approved = get_object_or_404(SinglePrice.objects.approved(), pk=price_id)
    return render(request, "imbalance/price.html", price_context(approved))


@require_safe
def price_period(request: HttpRequest, price_id: UUID, number: int) -> HttpResponse:
    approved = get_object_or_404(SinglePrice.objects.approved(), pk=price_id)
    return render(request, "imbalance/period.html", period_context(approved, number))
