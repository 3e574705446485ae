"""The web application: `gunicorn p232site.wsgi`."""

import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

from p232site.core.collector import collect_rarely
from p232site.operations.processes.gateway import gateway

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "p232site.settings")
collect_rarely()
application = gateway(get_wsgi_application())
import_module(settings.ROOT_URLCONF)  # at start-up, so that the first visitor does not wait


def _check_database() -> None:
    from p232site.operations.processes import database

    database.prepare_to_serve()


_check_database()
