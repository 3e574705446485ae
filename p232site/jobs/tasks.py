from celery import shared_task
from django.utils import timezone

from p232site.jobs.worker import broker, heartbeat, runner


@shared_task
def run_next_job() -> None:
    heartbeat.beat(heartbeat.WORKER)
    if job := runner.take_next_job(timezone.now()):
        # Passed on before starting, so that an idle worker joins in.
        if runner.due_jobs(timezone.now()).exists():
            broker.nudge()
        runner.run(job)
