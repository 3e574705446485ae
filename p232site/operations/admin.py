from collections.abc import Iterator

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from p232site.accounts.models import Role, User
from p232site.console.backlogs import backlog
from p232site.console.site import Task, console
from p232site.jobs.actions.retries import ROLES
from p232site.jobs.models import Job, Mail
from p232site.jobs.worker import routines
from p232site.operations.views import jobs

LATE = routines.GRACE
_NAMED = 3


def tasks_for(user: User) -> Iterator[Task]:
    if not user.roles.intersection(ROLES):
        return
    stuck = Job.objects.stuck(timezone.now() - LATE)
    # A mail's recipient reveals who has claimed, which an administrator must not learn.
    if Role.SECRETARIAT in user.roles and (unreached := list(_refused_mail_tasks(user))):
        yield from unreached
        stuck = stuck.exclude(pk__in=Job.objects.refused_mail())
    if stuck.exists():
        yield Task("See why some notices, receipts or mail are held up", reverse("console:jobs"))
    elif not all(sweep.is_well for sweep in routines.sweeps(timezone.now())):
        yield Task("See why regular work, such as reminders, has stopped", reverse("console:jobs"))


@backlog(Job.objects.refused_mail())
def _refused_mail_tasks(refused: QuerySet[Job], user: User) -> Iterator[Task]:
    mail = Mail.objects.filter(pk__in=[job.arguments[0] for job in refused[:500]])
    addresses = sorted(set(mail.values_list("recipient", flat=True)))
    more = f" and {len(addresses) - _NAMED:,} more" * (len(addresses) > _NAMED)
    text = f"Reach another way, as mail was refused: {', '.join(addresses[:_NAMED])}{more}"
    yield Task(text, reverse("console:jobs"))


console.add_page("jobs/", jobs.job_list, name="jobs", roles=ROLES)
console.add_page("jobs/retry/", jobs.retry, name="jobs_retry", roles=ROLES)
console.add_page("jobs/<uuid:job_id>/retry/", jobs.retry, name="job_retry", roles=ROLES)
console.add_section("Jobs", "Background work and mail that is held up.", page="jobs", order=90)
console.add_tasks(tasks_for)
