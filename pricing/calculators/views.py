from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from p232site.core.arrival import arrived_at
from p232site.core.public_work import public_work
from p232site.files.documents.pdf import Attachment, render_pdf
from p232site.files.tables import csv_bytes
from p232site.files.views.downloads import made_download, table_download
from pricing.calculators.documents import stacks
from pricing.calculators.documents.charts import stack_chart, timeline_chart
from pricing.calculators.forms import CategoryForm, DisconnectionForm, HappenedForm, StackForm
from pricing.calculators.queries import CSV_HEADINGS, compare, csv_rows
from pricing.calculators.rules.schemes import CATEGORY_PAYMENTS, SCHEMES
from pricing.reference.documents.load_reports import ATTRIBUTION
from pricing.rules.access.mechanisms import CAVEAT, Mechanism

MOST_LINES_PRINTED = 100
# Figures travel in a POST, so that they stay out of logs and the browser's history.
takes_figures = require_http_methods(["GET", "HEAD", "POST"])


@require_safe
def which_scheme(request: HttpRequest) -> HttpResponse:
    question = "calculators/which_scheme.html"
    form = HappenedForm(request.GET or None)
    if not form.is_valid():
        return render(request, question, {"form": form})
    scheme = SCHEMES[Mechanism(form.cleaned_data["happened"])]
    context = {"scheme": scheme, "pays": scheme.pays}
    if scheme.mechanism == Mechanism.INTERTRIP:
        asked = request.GET.get("answered") == "category"
        follow_up = CategoryForm(request.GET if asked else None, initial=form.cleaned_data)
        if not follow_up.is_valid():
            return render(request, question, {"form": follow_up, "follow_up": True})
        category = follow_up.cleaned_data["category"]
        context |= {"category": category, "pays": CATEGORY_PAYMENTS[category]}
    return render(request, "calculators/scheme.html", context)


@never_cache
@takes_figures
@public_work
def disconnection(request: HttpRequest) -> HttpResponse:
    template = "calculators/disconnection.html"
    initial = {
        "mechanism": request.GET.get("mechanism", Mechanism.UNPLANNED),
        "categories": request.GET.getlist("category"),
    }
    form = DisconnectionForm(request.POST or None, initial=initial)
    if not form.is_valid():
        return render(request, template, {"form": form})

    results = compare(form.loss)
    if request.POST.get("download") == "csv":
        return table_download("disconnection-estimate.csv", CSV_HEADINGS, csv_rows(results))
    context = {
        "form": form,
        "loss": form.loss,
        "results": results,
        "chosen": next(r for r in results if r.scheme.mechanism == form.cleaned_data["mechanism"]),
        "chart": timeline_chart(form.loss, results),
        "caveat": CAVEAT,
        "attribution": ATTRIBUTION.format(year=arrived_at(request).year),
    }
    if request.POST.get("download") == "pdf":
        working = Attachment("working.csv", csv_bytes(CSV_HEADINGS, csv_rows(results)), "Each line")
        context["most_printed"] = MOST_LINES_PRINTED
        pdf = render_pdf("calculators/disconnection_pdf.html", context, attachments=[working])
        return made_download("disconnection-estimate.pdf", pdf, "application/pdf")
    return render(request, template, context)


@never_cache
@takes_figures
@public_work
def demand_control(request: HttpRequest) -> HttpResponse:
    form = StackForm(request.POST, request.FILES) if request.method == "POST" else StackForm()
    periods = [(result, stack_chart(result)) for result in form.results] if form.is_valid() else []
    context = {"form": form, "periods": periods, "caveat": stacks.CAVEAT}
    return render(request, "calculators/demand_control.html", context)
