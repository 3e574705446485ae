"""Runs the chosen parts against one database, and prints a row for each result."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib import import_module
from threading import Barrier, Lock

from django.core.management import call_command
from django.db import connection

from benchmarks.timing import Result, profile_of

# Each is a module with a `measure(world)`, and perhaps a `set_up(world)` that is not timed.
PARTS = ("single_price", "file_loading", "pages", "rush", "crowding", "schedules", "notices")
EXTRA_PARTS = ("bulk_work", "file_growth")
# The caseload has to be the first event, and the block in `bulk_work` reuses the rush's claims.
_ORDER = (*PARTS[:5], "bulk_work", *PARTS[5:], "file_growth")


@dataclass(frozen=True)
class Turns:
    """Lets the databases' runs set up side by side, and then measure one at a time."""

    all_ready: Barrier
    machine: "Lock"

    @contextmanager
    def alone(self) -> Iterator[None]:
        self.all_ready.wait()
        with self.machine:
            yield
        self.all_ready.wait()


def run_parts(parts: Sequence[str], small: bool, brief: bool, profile: bool, turns: Turns) -> int:
    """Run and print each part, and return how many targets were missed."""
    from benchmarks.world import SMALL, USUAL, World  # its models need Django to have started

    call_command("migrate", verbosity=0)
    world, missed = World(replace(SMALL if small else USUAL, waits_for_receipts=not brief)), 0
    version = ".".join(map(str, connection.get_database_version()))
    for part in sorted(parts, key=_ORDER.index):
        module, started, profiles = import_module(f"benchmarks.{part}"), time.monotonic(), []
        if hasattr(module, "set_up"):
            module.set_up(world)
        set_up = Result("*Setting up*", time.monotonic() - started)
        with turns.alone():
            print(f"\n## `{part}` on {connection.display_name} {version}\n")
            print("| Work | Measured | Against | Ratio | Target | |\n|---|---|---|---|---|---|")
            started = time.monotonic()
            for result in module.measure(world):
                print(result, flush=True)
                missed += result.missed
                if result.missed and profile:
                    profiles.append(profile_of(result))
            measuring = Result("*Measuring*", time.monotonic() - started)
            print(set_up, measuring, *profiles, sep="\n", flush=True)
    return missed
