"""The embedded web server: waitress, noting when each request arrived."""

import os
import signal
import socket
import sys
from datetime import UTC, datetime
from typing import Any
from wsgiref.types import WSGIApplication

from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import create_server
from waitress.task import WSGITask
from waitress.utilities import Error

from p232site.core.arrival import ARRIVED_AT

THREADS = 4

_NO_SPACE = "The service has run out of disk space. Nothing was saved. Tell the secretariat."


class _NoSpace(Error):  # type: ignore[misc]
    code, reason = 507, "Insufficient Storage"


class _Request(HTTPRequestParser):  # type: ignore[misc]
    def received(self, data: bytes) -> Any:
        # A request has arrived when its last byte has, however long it then waits for a thread.
        self.arrived_at = datetime.now(UTC)
        try:
            return super().received(data)
        except OSError:
            # A large body waits in a temporary file, and there was no room for it.
            self.error, self.completed = _NoSpace(_NO_SPACE), True
            return len(data)


class _Task(WSGITask):  # type: ignore[misc]
    def get_environment(self) -> Any:
        environment = super().get_environment()
        environment[ARRIVED_AT] = self.request.arrived_at
        return environment


class _Channel(HTTPChannel):  # type: ignore[misc]
    parser_class = _Request
    task_class = _Task


def make_server(application: WSGIApplication, listener: socket.socket) -> Any:
    server = create_server(
        application,
        sockets=[listener],
        threads=THREADS,
        ident="p232",
        asyncore_use_poll=True,
        connection_limit=500,
        # The settings say whether there is a proxy whose headers may be believed.
        clear_untrusted_proxy_headers=False,
    )
    server.channel_class = _Channel
    return server


def serve(listener: socket.socket) -> None:
    from django.core.servers.basehttp import get_internal_wsgi_application

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "p232site.settings")
    server = make_server(get_internal_wsgi_application(), listener)
    # On SystemExit waitress finishes the requests it has begun.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit())
    server.run()
