"""How the time and memory that a file takes grow with its rows, for docs/files.md."""

import os
import resource
from collections.abc import Iterator
from pathlib import Path

from django.db import transaction
from django.utils import timezone

from benchmarks.file_loading import forget_prices
from benchmarks.inputs import PORTAL_ROWS, write_prices, write_volumes
from benchmarks.scratch import in_new_process
from benchmarks.timing import Result, peak_megabytes
from benchmarks.world import USUAL, World
from pricing.reference.actions.loading import load_files


def measure(world: World) -> Iterator[Result]:
    forget_prices()
    for ending, rows in [("csv", PORTAL_ROWS), ("xlsx", 104_000)]:
        least = rows * world.size.units // USUAL.units
        for size in (least, 10 * least):
            file = write_prices(world.folder / f"growth.{ending}", size)
            seconds, own, opener = in_new_process(_load_once, file)
            title = f"{ending.upper()}, {size:,} rows"
            yield Result(f"{title}: processor time", seconds)
            yield Result(f"{title}: memory", own, unit="MB")
            if ending == "xlsx":
                yield Result(f"{title}: memory to open it", opener, unit="MB")

    units = world.size.units
    seconds, own, _ = in_new_process(_load_once, write_volumes(world.folder / "week.csv", units))
    yield Result(f"A week of metered volumes for {units:,} units: processor time", seconds)
    yield Result(f"A week of metered volumes for {units:,} units: memory", own, unit="MB")


def _load_once(file: Path) -> tuple[float, float, float]:
    started = sum(os.times()[:4])  # a workbook is opened by a child process
    with transaction.atomic():
        load_files([file], by=None, now=timezone.now())
        transaction.set_rollback(True)
    child = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    return sum(os.times()[:4]) - started, peak_megabytes(), child
