import os
from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from p232site.core.data_directory import data_directory, is_rehearsal
from p232site.core.errors import Refused
from p232site.operations.processes.embedded import EmbeddedCommand


class Command(EmbeddedCommand):
    help = "Set up the database and serve real claims, with the worker and the scheduler."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--host", default="127.0.0.1", help="the address to listen on (default 127.0.0.1)"
        )
        parser.add_argument(
            "--web-processes",
            type=int,
            choices=range(1, 9),
            default=min(2, os.cpu_count() or 1),
            metavar="N",
            help="how many, each of which can keep one core busy (default 2, or 1 on one core)",
        )

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        directory = data_directory()
        if is_rehearsal(directory):
            raise Refused(
                f"{directory} holds a rehearsal, whose accounts share one password. "
                "Set P232_DATA_DIR to a new folder for real claims."
            )
        with self.reserved(host, port) as listener:
            self.set_up()
            lines = [f"Serving {settings.P232_BASE_URL}/", f"Data is kept in {directory}"]
            if not os.environ.get("EMAIL_URL"):
                lines.append(f"EMAIL_URL is not set, so mail goes no further than {directory}/mail")
            if os.geteuid() == 0:
                lines.append("This is running as root. An ordinary user would be safer.")
            if not _has_administrator():
                lines.append('Next, run: p232 create_administrator EMAIL --name "NAME"')
            self.run(listener, "\n".join(lines), options.get("web_processes", 1))


def _has_administrator() -> bool:
    from p232site.accounts.models import Role, User

    return User.objects.with_role(Role.ADMINISTRATOR).exists()
