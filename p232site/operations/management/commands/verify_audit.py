import re
from argparse import ArgumentParser, ArgumentTypeError
from typing import Any

from p232site.core import commands
from p232site.core.errors import Refused
from p232site.operations.queries import Head, verify

_MOST_SHOWN = 50


def _head(text: str) -> Head:
    parts = re.fullmatch(r"(\d{1,18}):([0-9a-f]{64})", text.strip().lower())
    if parts is None:
        raise ArgumentTypeError("give it as this command printed it: a number, a colon and a hash")
    return Head(int(parts[1]), parts[2])


class Command(commands.Command):
    help = "Check the audit record's chain and every stored file. Exits 0 only if all is well."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--head",
            type=_head,
            action="append",
            default=[],
            metavar="NUMBER:HASH",
            help="a head printed earlier and kept elsewhere, which must still be in the chain",
        )

    def handle(self, *args: Any, head: list[Head], **options: Any) -> None:
        report = verify(*head)
        if problems := report.problems:
            more = [f"And {len(problems) - _MOST_SHOWN:,} more."] * (len(problems) > _MOST_SHOWN)
            raise Refused("The audit record does not verify.", *problems[:_MOST_SHOWN], *more)
        self.stdout.write(f"Verified. Entries: {report.entries:,}. Files: {report.files:,}.")
        if report.entries:
            self.stdout.write(f"Keep this head somewhere else: {report.head}")
