import time

from celery import shared_task
from django.utils import timezone

from p232site.jobs.worker import broker, heartbeat, runner

# One broker message runs many jobs, because a message costs more than most jobs do. The run ends
# after this long, so that scheduled tasks get their turn.
SECONDS_IN_A_STINT = 2


@shared_task
def run_next_job() -> None:
    """Run due jobs for up to `SECONDS_IN_A_STINT`, then send a wake-up to carry on."""
    heartbeat.beat(heartbeat.WORKER)
    stint_ends = time.monotonic() + SECONDS_IN_A_STINT
    while job := runner.take_next_job(timezone.now()):
        runner.run(job)
        if time.monotonic() > stint_ends:
            broker.nudge()
            return
