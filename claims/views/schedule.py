"""Pages on which a Lead Party views and downloads its schedule, before and after lodging."""

from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from claims.models import Claim
from claims.queries.volumes import baselines_of
from claims.schedules.actions.price_changes import up_to_date
from claims.schedules.documents.charts import schedule_chart, volume_chart
from claims.schedules.documents.exports import schedule_csv, workbook_table
from claims.schedules.documents.workbook import is_long_schedule, workbook_file
from claims.schedules.models import Schedule
from claims.schedules.queries.stored_lines import read_valued_lines
from claims.schedules.queries.volume_study import study_of
from claims.views.base import own_claim, record_view
from p232site.core.paging import page_of
from p232site.files.views.background import made_file
from p232site.files.views.downloads import made_download, table_download


def schedule_or_404(claim: Claim) -> Schedule:
    if claim.schedule is None:
        raise Http404
    return up_to_date(claim.schedule)


def _open(request: HttpRequest, reference: str, action: str) -> tuple[Claim, Schedule]:
    claim = own_claim(request, reference)
    schedule = schedule_or_404(claim)
    record_view(request, claim, action, page=request.path)
    return claim, schedule


@require_safe
@login_required
def overview(request: HttpRequest, reference: str) -> HttpResponse:
    claim, schedule = _open(request, reference, "viewed")
    study = study_of(schedule, baselines_of(claim))
    context = {
        "claim": claim,
        "schedule": schedule,
        "page": page_of(request, schedule.units.select_related("bm_unit"), size=25),
        "chart": schedule_chart(schedule),
        "volume_chart": volume_chart(study),
    }
    return render(request, "schedules/overview.html", context)


@require_safe
@login_required
def unit(request: HttpRequest, reference: str, code: str) -> HttpResponse:
    claim, schedule = _open(request, reference, "viewed")
    total = get_object_or_404(schedule.units, code=code)
    page = page_of(request, list(read_valued_lines(schedule, only_unit=code)))
    periods = schedule.periods.filter(day__in={each.line.day for each in page})
    terms = {(each.day, each.period): each for each in periods}
    study = study_of(schedule, baselines_of(claim), only_unit=code)
    rows = [(each, terms[at := each.line.day_and_period], study.periods[at]) for each in page]
    context = {"claim": claim, "schedule": schedule, "total": total, "page": page, "rows": rows}
    context["volume_chart"] = volume_chart(study, code)
    return render(request, "schedules/unit.html", context)


@require_safe
@login_required
def download_csv(request: HttpRequest, reference: str) -> HttpResponse:
    claim, schedule = _open(request, reference, "schedule_downloaded")
    return made_download(f"{claim}-schedule.csv", schedule_csv(schedule), "text/csv")


@require_safe
@login_required
def download_workbook(request: HttpRequest, reference: str, ending: str) -> HttpResponseBase:
    claim, schedule = _open(request, reference, "schedule_downloaded")
    if ending == "xlsx":
        name, is_long = f"{claim}-workbook.xlsx", is_long_schedule(schedule)
        return made_file(
            request, workbook_file, schedule.pk, name=name, is_long=is_long, version=schedule.digest
        )
    return table_download(f"{claim}-workbook.{ending}", *workbook_table(schedule))
