"""The base of every command."""

from typing import Any

from django.core.management.base import BaseCommand, CommandError

from p232site.core.errors import Refused


class Command(BaseCommand):
    """Turns a refusal into a message and a non-zero exit, with no traceback."""

    requires_system_checks = []

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except Refused as refusal:
            raise CommandError(str(refusal)) from refusal
