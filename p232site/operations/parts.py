"""What each of the supervisor's children runs."""

import os
import signal
import socket
import sys
import threading
import time
import warnings

from p232site.operations.supervisor import SECONDS_TO_STOP


def main(name: str, descriptor: str = "") -> None:
    threading.Thread(target=_stop_with_supervisor, daemon=True).start()
    if name == "web":
        from p232site.operations.webserver import serve

        serve(socket.socket(fileno=int(descriptor)))
    else:
        from p232site.celery import app

        # Its advice names an option that we lack. `serve` gives its own.
        warnings.filterwarnings("ignore", "You're running the worker with superuser")
        arguments = ["worker", "--pool=solo"] if name == "worker" else ["beat"]
        app.start(["--quiet", *arguments])


def _stop_with_supervisor() -> None:
    os.read(sys.stdin.fileno(), 1)
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(SECONDS_TO_STOP)
    os._exit(1)


if __name__ == "__main__":
    main(*sys.argv[1:])
