from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from p232site.files.views.downloads import table_download
from p232site.market.views.base import event_context
from pricing.imbalance.documents.charts import clock_time, price_chart
from pricing.imbalance.forms import ComparisonForm
from pricing.imbalance.queries.comparison import MOST_METHODS, Comparison, Line
from pricing.rules.single_price import PERIOD_NUMBERS


@require_safe
def compare(request: HttpRequest, event_id: UUID) -> HttpResponse:
    context = event_context(request, event_id)
    comparison = Comparison(context["event"])
    offered = comparison.methods()
    choice: dict[str, Any] = {
        "methods": [line.key for line in offered[:MOST_METHODS]],
        "credit_price": None,
    }
    form = ComparisonForm(
        request.GET if "credit_price" in request.GET else None,
        initial=choice,
        methods=[(line.key, line.name) for line in offered],
    )
    choice = form.cleaned_data if form.is_valid() else choice
    lines = [line for line in offered if line.key in choice["methods"]]
    if index := comparison.market_index():
        lines.append(index)
    if choice["credit_price"] is not None:
        lines.append(
            Line("Credit Assessment Price", [choice["credit_price"] for _ in PERIOD_NUMBERS])
        )
    rows = [(n, clock_time(n), *(line.prices[n - 1] for line in lines)) for n in PERIOD_NUMBERS]
    if ending := request.GET.get("download"):
        headings = ["Settlement Period", "Starts", *(line.name for line in lines)]
        return table_download(f"price-methods.{ending}", headings, rows)
    context |= {
        "form": form,
        "offered": offered,
        "lines": lines,
        "rows": rows,
        "notes": comparison.notes,
    }
    if lines:
        series = {line.name: line.prices for line in lines}
        context["chart"] = price_chart(series, "The methods compared. The tables give the figures.")
    return render(request, "imbalance/console/comparison.html", context)
