"""The Lead Party's pages for its schedule."""

from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from claims.models import Claim
from claims.schedules.exports import schedule_csv
from claims.schedules.models import Schedule
from claims.schedules.revaluing import up_to_date
from claims.views.base import own_claim
from p232site.accounts.roles import signed_in
from p232site.audit import trail
from p232site.core.arrival import arrived_at
from p232site.core.paging import page_of


def schedule_or_404(claim: Claim) -> Schedule:
    if claim.schedule is None:
        raise Http404
    return up_to_date(claim.schedule)


def _open(request: HttpRequest, reference: str, action: str) -> tuple[Claim, Schedule]:
    claim = own_claim(request, reference)
    schedule = schedule_or_404(claim)
    trail.record(action, subject=claim, by=signed_in(request), at=arrived_at(request))
    return claim, schedule


@require_safe
@login_required
def overview(request: HttpRequest, reference: str) -> HttpResponse:
    claim, schedule = _open(request, reference, "claim.schedule_viewed")
    page = page_of(request, schedule.units.select_related("bm_unit"), size=25)
    context = {"claim": claim, "schedule": schedule, "page": page}
    return render(request, "schedules/overview.html", context)


@require_safe
@login_required
def download_csv(request: HttpRequest, reference: str) -> HttpResponse:
    claim, schedule = _open(request, reference, "claim.schedule_downloaded")
    headers = {"Content-Disposition": f'attachment; filename="{claim}-schedule.csv"'}
    return HttpResponse(schedule_csv(schedule), content_type="text/csv", headers=headers)
