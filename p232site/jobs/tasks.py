import time
from typing import Any

from celery import shared_task, signals
from django.utils import timezone

from p232site.jobs.worker import broker, heartbeat, routines, runner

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


@signals.task_success.connect
def _note_success(sender: Any, **details: object) -> None:
    if sweep := routines.sweep_of(sender.name):
        routines.note_success(sweep, timezone.now())


@signals.task_failure.connect
def _note_failure(sender: Any, exception: BaseException, **details: object) -> None:
    if sweep := routines.sweep_of(sender.name):
        routines.note_failure(sweep, exception)
