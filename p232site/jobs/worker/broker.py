"""Wake-up messages to the worker. None names a job, so losing or repeating one does no harm."""

import logging
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from p232site.celery import app

logger = logging.getLogger(__name__)

RUN_NEXT_JOB = "p232site.jobs.tasks.run_next_job"

# With this many messages waiting the worker is busy or down, and more would not help.
LONGEST_QUEUE = 20

SECONDS_BETWEEN_NUDGES = 1

_sender = ThreadPoolExecutor(max_workers=1, thread_name_prefix="broker")

_nudge_is_free = threading.Semaphore()

_next_nudge = 0.0


def nudge() -> None:
    """Tell the worker that a job is due, without waiting for a broker that may be down."""
    if _nudge_is_free.acquire(blocking=False):
        _sender.submit(_send_nudge)


def send(task: str) -> None:
    """Send a Celery task, unless the queue is backed up or the broker is down.

    A message that is not sent does no harm, because the scheduler sends another at its next turn.
    """
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            channel: Any = connection.default_channel
            if channel.queue_declare(app.conf.task_default_queue).message_count < LONGEST_QUEUE:
                app.send_task(task, connection=connection, retry=False)
    except Exception as error:
        logger.warning("The broker is not taking messages (%s).", type(error).__name__)


def fault_in_broker() -> str | None:
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except Exception as error:
        cause = type(error.__cause__ or error).__name__
        return f"The broker does not answer ({cause}), so no mail would go. Check REDIS_URL."
    return None


def _send_nudge() -> None:
    """Send at most one wake-up a second. The worker takes every due job, so none is missed."""
    global _next_nudge
    time.sleep(max(0, _next_nudge - time.monotonic()))
    _next_nudge = time.monotonic() + SECONDS_BETWEEN_NUDGES
    _nudge_is_free.release()
    send(RUN_NEXT_JOB)
