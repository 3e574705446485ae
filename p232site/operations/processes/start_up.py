import os

import django

from p232site.core.collector import collect_rarely


def start_django() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "p232site.settings")
    collect_rarely()
    django.setup()
