"""The base of `demo` and `serve`. Django starts only once they have chosen its settings."""

import argparse
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager

from p232site.core import commands
from p232site.core.data_directory import data_directory, lock_directory
from p232site.operations.processes import pango
from p232site.operations.processes.start_up import start_django
from p232site.operations.processes.supervisor import listen, supervise

USUAL_PORT = 8232


def port_number(text: str) -> int:
    if not (text.isdecimal() and int(text) < 2**16):
        raise argparse.ArgumentTypeError(f"{text} is not a port; use a number up to 65535")
    return int(text)


class EmbeddedCommand(commands.Command):
    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument(
            "--port",
            type=port_number,
            default=USUAL_PORT,
            metavar="N",
            help=f"the port to listen on (default {USUAL_PORT}; 0 takes any free one)",
        )

    @contextmanager
    def reserved(self, host: str, port: int) -> Iterator[socket.socket]:
        """Take the port and the data directory first, so that a clash is known at once."""
        os.umask(0o077)
        with listen(host, port) as listener, lock_directory(data_directory()):
            if not os.environ.get("P232_BASE_URL"):
                os.environ["P232_BASE_URL"] = f"http://localhost:{listener.getsockname()[1]}"
            yield listener

    def set_up(self) -> None:
        start_django()
        from p232site.operations.processes import database

        if database.is_empty():
            self.say("Setting up the database...")
        database.migrate()
        database.refuse_disguised_rehearsal()

    def run(self, listener: socket.socket, greeting: str, web_processes: int = 1) -> None:
        from django.db import connections

        connections.close_all()
        if not pango.is_installed():
            self.stderr.write(pango.advice())
        supervise(
            listener,
            on_start=lambda: self.say(f"{greeting}\n\nPress Ctrl-C to stop."),
            web_processes=web_processes,
        )
        self.say("Stopped.")

    def say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()
