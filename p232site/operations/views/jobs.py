"""The console's page of background work. It names no claim, and shows no message's text."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from p232site.accounts.models import Role
from p232site.accounts.queries import signed_in
from p232site.core.arrival import arrived_at
from p232site.core.paging import page_of
from p232site.jobs.actions.retries import retry_jobs
from p232site.jobs.models import Job, Mail
from p232site.jobs.worker import heartbeat, routines


@require_safe
def job_list(request: HttpRequest) -> HttpResponse:
    page = page_of(request, Job.objects.troubled().order_by("state", "created_at"))
    mail_ids = {job: UUID(job.arguments[0]) for job in page if job.name == "Send mail"}
    # A mail's recipient reveals who has claimed, which an administrator must not learn.
    may_know = Role.SECRETARIAT in signed_in(request).roles
    mail = Mail.objects.filter(pk__in=mail_ids.values() if may_know else [])
    recipients = dict(mail.values_list("pk", "recipient"))
    parts = [
        (part, heartbeat.is_alive(part, timezone.now()), heartbeat.last_heard(part))
        for part in (heartbeat.WORKER, heartbeat.SCHEDULER)
    ]
    context = {
        "page": page,
        "rows": [(job, job in mail_ids and recipients.get(mail_ids[job])) for job in page],
        "parts": parts,
        "routines": [*routines.sweeps(timezone.now()), routines.backup(timezone.now())],
        "oldest": Job.objects.filter(state=Job.State.WAITING).order_by("created_at").first(),
    }
    return render(request, "operations/jobs.html", context)


@require_POST
def retry(request: HttpRequest, job_id: UUID | None = None) -> HttpResponse:
    if count := retry_jobs(job_id=job_id, by=signed_in(request), now=arrived_at(request)):
        messages.success(request, f"{count} job{pluralize(count)} will be tried again now.")
    else:
        messages.success(request, "That work is already done or under way.")
    return redirect("console:jobs")
