"""Processor time used by each part of the service, read from Linux's /proc."""

import os
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

WEB, WORKER, CLIENTS = "web server", "worker and scheduler", "clients"
OTHERS, IDLE = "database, broker and the rest", "idle"

_TICKS = os.sysconf("SC_CLK_TCK")


def seconds_so_far(folder: Path) -> dict[str, float]:
    """Return processor seconds by part. The service's processes are those running in `folder`."""
    ticks = Counter[str]()
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if (process / "cwd").resolve() == folder.resolve() and (part := _part(process)):
                user, system = (process / "stat").read_text().rpartition(")")[2].split()[11:13]
                ticks[part] += int(user) + int(system)
    seconds = {part: ticks[part] / _TICKS for part in (WEB, WORKER)}
    seconds[CLIENTS] = time.process_time()
    machine = [int(each) / _TICKS for each in Path("/proc/stat").read_text().split()[1:9]]
    idle = machine[3] + machine[4]
    return seconds | {OTHERS: sum(machine) - idle - sum(seconds.values()), IDLE: idle}


def _part(process: Path) -> str | None:
    words = set((process / "cmdline").read_text().split("\0"))
    if words & {"gunicorn", "web"}:
        return WEB
    return WORKER if words & {"worker", "scheduler", "beat"} else None
