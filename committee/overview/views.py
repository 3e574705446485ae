from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_safe

from claims.queries.deadlines import Deadlines
from committee.casework.queries.access import DELIBERATORS, cases_for
from committee.disclosure.actions import record_reported
from committee.members.models import events_open_to
from committee.overview.documents import render_report
from committee.overview.queries import progress
from committee.overview.queries.report import report_sums
from committee.overview.queries.set_up import set_up_steps
from p232site.accounts.models import Role
from p232site.accounts.queries import signed_in
from p232site.audit.actions import trail
from p232site.console.site import Panel
from p232site.core.arrival import arrived_at
from p232site.core.errors import Refused
from p232site.core.london import london_date
from p232site.core.paging import page_of
from p232site.files.views.downloads import made_download
from p232site.market.models import Event

_EVENTS_SHOWN = 5


def events_panel(request: HttpRequest) -> Panel | None:
    user, now = signed_in(request), arrived_at(request)
    if not user.roles.intersection(DELIBERATORS):
        return None
    visible = cases_for(user)
    if not (live := progress.live_events(user, visible, now)):
        return None
    shown = list(page := page_of(request, live, size=_EVENTS_SHOWN))
    if Role.SECRETARIAT in user.roles:
        progress.fill_in_for_secretariat(shown, visible, now)
    else:
        progress.fill_in_for_member(shown, visible, user, now)
    has_work = page.has_other_pages() or any(each.next_steps or each.stuck for each in shown)
    return Panel("overview/events.html", {"page": page}, has_work)


def set_up_panel(request: HttpRequest) -> Panel | None:
    roles = signed_in(request).roles
    if not roles & {Role.SECRETARIAT, Role.ADMINISTRATOR} or Event.objects.exists():
        return None
    steps = set_up_steps(arrived_at(request))
    has_work = any(step.role in roles and not step.is_done for step in steps)
    return Panel("overview/set_up.html", {"steps": steps}, has_work)


@require_safe
def report(request: HttpRequest, event_id: UUID) -> HttpResponse:
    user, now = signed_in(request), arrived_at(request)
    event, visible = get_object_or_404(events_open_to(user), pk=event_id), cases_for(user)
    standing = progress.progress_of(event, Deadlines(), now)
    progress.fill_in_for_secretariat([standing], visible, now)
    sums = report_sums(event.pk, now)
    content = render_report(standing, now, sums)
    try:
        record_reported(sums.verdict, sums.by_stage.values(), by=user, now=now)
    except Refused as refusal:
        messages.error(request, " ".join(refusal.problems))
        return redirect("console:index")
    trail.record("event.report_downloaded", subject=event, by=user, at=now)
    return made_download(f"progress-{london_date(now)}.pdf", content, "application/pdf")
