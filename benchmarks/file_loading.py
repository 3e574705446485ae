"""How fast prices load: `python -m benchmarks.file_loading ratio [FILE]`, or `... growth`.

It uses a temporary SQLite database, or DATABASE_URL, which must name one kept for the purpose.
"""

import csv
import os
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from itertools import count, islice
from pathlib import Path

import django
from django.core.management import call_command
from django.db import connection, transaction
from django.utils import timezone

from p232site.files.tables import csv_bytes, xlsx_bytes
from p232site.market.periods import periods_in_day

PORTAL_ROWS = 112_510
HEADINGS = ["Settlement Date", "Settlement Period", "System Sell Price", "System Buy Price"]


def generated_prices() -> Iterator[tuple[date, int, Decimal, Decimal]]:
    chance = random.Random(1)  # noqa: S311
    for day in (date(2001, 4, 1) + timedelta(days) for days in count()):
        for period in range(1, periods_in_day(day) + 1):
            price = Decimal(chance.randint(-5000, 40_000)).scaleb(-2)
            yield day, period, price, price


def write_prices(path: Path, rows: int) -> Path:
    write = xlsx_bytes if path.suffix == ".xlsx" else csv_bytes
    path.write_bytes(write(HEADINGS, islice(generated_prices(), rows)))
    return path


def load(path: Path) -> None:
    from pricing.reference.loading import load_files

    load_files([path], by=None, now=timezone.now())


def floor(path: Path) -> None:
    """`csv.reader` and the driver's bulk insert, into a table with the same key."""
    with connection.cursor() as cursor, path.open() as file:
        cursor.execute("CREATE TABLE floor (day text, n int, s text, b text, UNIQUE (day, n))")
        rows = (row[:4] for row in islice(csv.reader(file), 1, None))
        if connection.vendor == "sqlite":
            connection.connection.executemany("INSERT INTO floor VALUES (?, ?, ?, ?)", rows)
        else:
            with cursor.cursor.copy("COPY floor FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)


def seconds(work: Callable[[Path], None], path: Path) -> float:
    with transaction.atomic():
        started = time.perf_counter()
        work(path)
        transaction.set_rollback(True)
        return time.perf_counter() - started


def ratio(folder: Path, file: str = "") -> Iterator[str]:
    path = Path(file) if file else write_prices(folder / "prices.csv", PORTAL_ROWS)
    runs = [(seconds(floor, path), seconds(load, path)) for _ in range(9)]
    least, ours = map(statistics.median, zip(*runs, strict=True))
    yield f"{connection.vendor}: {ours:.2f} s against {least:.2f} s, {ours / least:.1f} times"


def growth(folder: Path) -> Iterator[str]:
    for ending, rows in [("csv", PORTAL_ROWS), ("xlsx", 104_000)]:
        for size in (rows, 10 * rows):
            path = write_prices(folder / f"prices.{ending}", size)
            command = [sys.executable, "-m", "benchmarks.file_loading", "once", str(path)]
            result = subprocess.check_output(command, text=True)  # noqa: S603
            yield f"{ending}, {size:,} rows: {result.strip()}"


def once(folder: Path, file: str) -> Iterator[str]:
    # Processor time, its child's included: on a shared machine the clock also counts waiting.
    started = sum(os.times()[:4])
    seconds(load, Path(file))
    elapsed = sum(os.times()[:4]) - started
    # Unlike getrusage, this peak does not start from that of the process which ran this one.
    own = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    child = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    yield f"{elapsed:.1f} s, {own // 1024} MB, and {child // 1024} MB to open it"


def main(name: str = "ratio", *arguments: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(P232_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="p232site.settings")
        django.setup()
        call_command("migrate", verbosity=0)
        measure = {"ratio": ratio, "growth": growth, "once": once}[name]
        for line in measure(Path(folder), *arguments):
            sys.stdout.write(f"{line}\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
