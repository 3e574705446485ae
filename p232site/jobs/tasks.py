from celery import shared_task
from django.utils import timezone

from p232site.jobs import queue, runner


@shared_task
def run_job(job_id: str) -> None:
    runner.run(job_id, timezone.now())


@shared_task
def resend_jobs() -> None:
    for job_id in runner.due_jobs(timezone.now()).values_list("pk", flat=True):
        queue.dispatch(job_id)
