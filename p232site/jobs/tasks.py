import time

from celery import shared_task
from django.utils import timezone

from p232site.jobs.worker import broker, heartbeat, runner

# Jobs share one broker message, which costs more than most jobs, until sweeps need their turn.
SECONDS_IN_A_STINT = 2


@shared_task
def run_next_job() -> None:
    """Run due jobs for a short while. An idle worker joins in at the next wake-up or beat."""
    heartbeat.beat(heartbeat.WORKER)
    stint_ends = time.monotonic() + SECONDS_IN_A_STINT
    while job := runner.take_next_job(timezone.now()):
        runner.run(job)
        if time.monotonic() > stint_ends:
            broker.nudge()
            return
