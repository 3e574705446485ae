"""What each of the supervisor's children runs."""

import os
import signal
import socket
import sys
import threading
import time
import warnings
from collections.abc import Callable

from p232site.operations.processes.start_up import start_django
from p232site.operations.processes.supervisor import SECONDS_TO_STOP


def web(descriptor: str) -> None:
    from p232site.operations.processes.webserver import serve

    _stop_with_supervisor(is_busy=lambda: True)  # it exits by itself once it has finished
    serve(socket.socket(fileno=int(descriptor)))


def worker() -> None:
    from celery.worker.state import active_requests

    from p232site.celery import app

    # Stop an idle worker at once: Celery's own shutdown takes seconds, which delays Ctrl-C.
    _stop_with_supervisor(is_busy=lambda: bool(active_requests))
    # Celery's warning names an option that p232 lacks, and `serve` prints its own.
    warnings.filterwarnings("ignore", "You're running the worker with superuser")
    start_django()
    app.start(["--quiet", "worker", "--pool=solo"])


def scheduler() -> None:
    from p232site.celery import app

    _stop_with_supervisor(is_busy=lambda: False)
    start_django()
    app.start(["--quiet", "beat"])


def _stop_with_supervisor(*, is_busy: Callable[[], bool]) -> None:
    def watch() -> None:
        os.read(sys.stdin.fileno(), 1)
        os.kill(os.getpid(), signal.SIGTERM)
        give_up = time.monotonic() + SECONDS_TO_STOP
        while is_busy() and time.monotonic() < give_up:
            time.sleep(0.05)
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


if __name__ == "__main__":
    name, *arguments = sys.argv[1:]
    parts: dict[str, Callable[..., None]] = {"web": web, "worker": worker, "scheduler": scheduler}
    parts[name](*arguments)
