"""The service as it is really run, on loopback: embedded on SQLite, or in production form."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import httpx

from benchmarks.processor_time import WORKER, seconds_so_far
from benchmarks.scratch import ROOT

ARRIVAL_HEADER = "X-Request-Start"
_IDLE_SECONDS = 0.2


@contextmanager
def serving(folder: Path, *, production: bool) -> Iterator[str]:
    """Run the service, and yield its address once its web server, worker and scheduler are up."""
    port = _free_port()
    address = f"http://127.0.0.1:{port}"
    environment = os.environ | {"P232_BASE_URL": address}
    commands = [[sys.executable, str(ROOT / "manage.py"), "serve", f"--port={port}"]]
    if production:
        redis_port = _free_port()
        environment |= {
            "REDIS_URL": f"redis://127.0.0.1:{redis_port}/0",
            "P232_ARRIVAL_HEADER": ARRIVAL_HEADER,
        }
        commands = [_redis(redis_port), *_production_commands(port)]
    log = folder / "servers.log"
    with ExitStack() as stack:
        for command in commands:
            stack.enter_context(_running(command, environment, log))
        if not wait_until(lambda: _is_ready(address), seconds=180):
            raise RuntimeError(f"The service did not start:\n{log.read_text()}")
        wait_until(lambda: _worker_is_idle(folder), seconds=180)
        yield address


def wait_until(condition: Callable[[], bool], *, seconds: float) -> bool:
    gives_up = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > gives_up:
            return False
        time.sleep(0.5)
    return True


def _production_commands(port: int) -> list[list[str]]:
    """Read the commands from the manual, so that the benchmark runs what users are told to run."""
    lines = (ROOT / "docs/deploying.md").read_text().replace(":8232", f":{port}").splitlines()
    commands = [line for line in lines if line.startswith(("gunicorn p232site", "celery --app"))]
    return [[sys.executable, "-m", *command.split()] for command in commands]


def _redis(port: int) -> list[str]:
    if not (program := shutil.which("redis-server")):
        raise RuntimeError("The rush in production form needs redis-server.")
    return [program, "--bind", "127.0.0.1", "--port", str(port), "--save", ""]


@contextmanager
def _running(command: list[str], environment: dict[str, str], log: Path) -> Iterator[None]:
    with log.open("a") as output:
        process = subprocess.Popen(  # noqa: S603
            command,
            cwd=log.parent,
            env=environment,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    try:
        yield
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(30)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _is_ready(address: str) -> bool:
    with suppress(httpx.TransportError, ValueError):
        return all(httpx.get(f"{address}/ready/", trust_env=False).json().values())
    return False


def _worker_is_idle(folder: Path) -> bool:
    """Return whether the worker has finished the sweeps that a new scheduler sends all at once."""
    before = seconds_so_far(folder)[WORKER]
    time.sleep(2)
    return seconds_so_far(folder)[WORKER] - before < _IDLE_SECONDS


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])
