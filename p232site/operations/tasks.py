"""What the worker and the scheduler do as they start. Celery imports this module for them."""

import logging
import threading

from celery import signals

from p232site.operations.processes import database
from p232site.operations.processes.alerts import Watch

logger = logging.getLogger(__name__)


@signals.worker_init.connect
def _check_database(**details: object) -> None:
    try:
        database.prepare_to_serve()
    except Exception as error:
        logger.exception("The worker cannot start.")
        raise SystemExit(1) from error  # Celery would log any other exception, and carry on


@signals.beat_init.connect
def _start_watching(**details: object) -> None:
    """Watch from a thread, so that a mail server that hangs does not hold up the schedule."""
    threading.Thread(target=Watch().keep, daemon=True).start()
