from collections.abc import Iterator
from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from p232site.accounts.models import User
from p232site.console.site import Task, console
from p232site.jobs import views
from p232site.jobs.models import Job
from p232site.jobs.retrying import ROLES

LATE = timedelta(minutes=15)


def tasks_for(user: User) -> Iterator[Task]:
    if user.roles.intersection(ROLES) and Job.objects.stuck(timezone.now() - LATE).exists():
        yield Task("See why some notices, receipts or mail are held up", reverse("console:jobs"))


console.add_page("jobs/", views.job_list, name="jobs", roles=ROLES)
console.add_page("jobs/retry/", views.retry, name="jobs_retry", roles=ROLES)
console.add_page("jobs/<uuid:job_id>/retry/", views.retry, name="job_retry", roles=ROLES)
console.add_section("Jobs", "Background work and mail that is held up.", page="jobs", order=90)
console.add_tasks(tasks_for)
