"""What the worker and the scheduler do as they start. Celery imports this module for them."""

import logging

from celery import signals

from p232site.operations.processes import database

logger = logging.getLogger(__name__)


@signals.worker_init.connect
def _check_database(**details: object) -> None:
    try:
        database.prepare_to_serve()
    except Exception as error:
        logger.exception("The worker cannot start.")
        raise SystemExit(1) from error  # Celery would log any other exception, and carry on
