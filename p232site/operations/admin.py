from collections.abc import Iterator
from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from p232site.accounts.models import User
from p232site.console.site import Task, console
from p232site.jobs.actions.retries import ROLES
from p232site.jobs.models import Job
from p232site.operations.views import jobs

LATE = timedelta(minutes=15)


def tasks_for(user: User) -> Iterator[Task]:
    if user.roles.intersection(ROLES) and Job.objects.stuck(timezone.now() - LATE).exists():
        yield Task("See why some notices, receipts or mail are held up", reverse("console:jobs"))


console.add_page("jobs/", jobs.job_list, name="jobs", roles=ROLES)

console.add_page("jobs/retry/", jobs.retry, name="jobs_retry", roles=ROLES)

console.add_page("jobs/<uuid:job_id>/retry/", jobs.retry, name="job_retry", roles=ROLES)

console.add_section("Jobs", "Background work and mail that is held up.", page="jobs", order=90)

console.add_tasks(tasks_for)
