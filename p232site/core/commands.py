"""The base of every command."""

from argparse import ArgumentTypeError
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from django.core.management.base import BaseCommand, CommandError

from p232site.core.errors import Refused

_Value = TypeVar("_Value")


def option(read: Callable[[str], _Value]) -> Callable[[str], _Value]:
    """Wrap a parser for use as argparse's `type`, so that its refusal names the option."""

    def convert(text: str) -> _Value:
        try:
            return read(text.strip())
        except Refused as refusal:
            raise ArgumentTypeError(str(refusal)) from refusal

    return convert


class Command(BaseCommand):
    """A command that turns `Refused` into a message and a non-zero exit, with no traceback."""

    requires_system_checks = []

    def remark(self, lines: Iterable[str]) -> None:
        """Tell the user something on standard error, where it cannot spoil the result."""
        for line in lines:
            self.stderr.write(line)

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except Refused as refusal:
            raise CommandError(str(refusal)) from refusal
