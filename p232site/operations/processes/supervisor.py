"""Runs the web server, the worker and the scheduler as child processes, and stops them all."""

import errno
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress

from p232site.core.errors import Refused

PARTS = ("web", "worker", "scheduler")

SECONDS_TO_STOP = 10

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)

# A process that dies this soon, `MOST_SHORT_LIVES` times running, is never going to start.
SHORT_LIFE_SECONDS = 10

MOST_SHORT_LIVES = 5


def listen(host: str, port: int) -> socket.socket:
    """Open the listening socket. The supervisor holds it, so requests wait during a restart."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise Refused(
                f"Port {port} is in use. Stop what is using it, or choose another with --port."
            ) from error
        raise Refused(f"Cannot listen on {host}, port {port}: {error.strerror}.") from error


class ChildProcess:
    """A child process. It stops when its standard input closes, so it cannot outlive its parent."""

    def __init__(self, name: str, listener: socket.socket) -> None:
        self.name = name
        self.descriptors = [listener.fileno()] if name == "web" else []
        self.short_lives = 0
        self.start()

    def start(self) -> None:
        self.started = time.monotonic()
        # With -P, a stray folder called `claims` in the working directory is not taken for ours.
        module = "p232site.operations.processes.entry_points"
        command = [sys.executable, "-P", "-m", module, self.name]
        self.process = subprocess.Popen(  # noqa: S603
            [*command, *map(str, self.descriptors)],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,  # only banners; the log goes to standard error
            pass_fds=self.descriptors,
            start_new_session=True,
        )

    def restart_if_dead(self) -> None:
        status = self.process.poll()
        if status is None:
            return
        self.ask_to_stop()
        failed_young = status >= 0 and time.monotonic() - self.started < SHORT_LIFE_SECONDS
        self.short_lives = self.short_lives + 1 if failed_young else 0
        if self.short_lives == MOST_SHORT_LIVES:
            raise Refused(f"The {self.name} process cannot start; its messages are above.")
        sys.stderr.write(f"The {self.name} process stopped (status {status}). Restarting it.\n")
        self.start()

    def ask_to_stop(self) -> None:
        if self.process.stdin:
            self.process.stdin.close()

    def wait(self) -> None:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(SECONDS_TO_STOP + 1)
        self.process.kill()
        self.process.wait()


def supervise(
    listener: socket.socket, *, on_start: Callable[[], None], web_processes: int = 1
) -> None:
    """Run the child processes, restarting any that dies, until SIGINT, SIGTERM or SIGHUP."""
    stops: list[int] = []
    for number in STOP_SIGNALS:
        # Under `nohup` the terminal's closing is meant to be ignored.
        if (number, signal.getsignal(number)) != (signal.SIGHUP, signal.SIG_IGN):
            signal.signal(number, lambda received, frame: stops.append(received))
    children = [ChildProcess(name, listener) for name in ["web"] * (web_processes - 1) + [*PARTS]]
    try:
        on_start()
        while not stops:
            for child in children:
                child.restart_if_dead()
            time.sleep(0.2)
    finally:
        listener.close()
        for child in children:
            child.ask_to_stop()
        for child in children:
            child.wait()
