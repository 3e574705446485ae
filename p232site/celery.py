"""The Celery application: `celery --app p232site.celery worker`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "p232site.settings")

app = Celery("p232")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
