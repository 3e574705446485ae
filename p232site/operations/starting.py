import os

import django

from p232site.core.collector import starting_up


def start_django() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "p232site.settings")
    with starting_up():
        django.setup()
