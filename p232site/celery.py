"""The Celery application: `celery --app p232site.celery worker`."""

import os

from celery import Celery, signals
from django.db import close_old_connections

from p232site.core.collector import collect_rarely

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "p232site.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")  # `p232 check` runs them; a restart must be quick

collect_rarely()
app = Celery("p232")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@signals.setup_logging.connect
def _leave_logging_to_django(**details: object) -> None:
    """Stop Celery adding its handlers, which log an exception's text. Any receiver does so."""


@signals.task_prerun.connect
def _check_connection(**details: object) -> None:
    """Drop stale connections before each task, since the database may have restarted."""
    close_old_connections()
