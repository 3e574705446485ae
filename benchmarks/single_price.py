"""`single_price` against pandas, as whole processes: `python -m benchmarks.single_price [FILE]`.

FILE is the Portal's price file; without it, one as long is generated. pandas is no dependency of
ours: `--python` names an interpreter that has it.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RUNS = 9
GENERATED_START, PORTAL_START = "2007-01-20", "2025-01-20"

GENERATE = """
import pathlib, sys
from benchmarks.file_loading import PORTAL_ROWS, write_prices
write_prices(pathlib.Path(sys.argv[1]), PORTAL_ROWS)
"""
PANDAS = """
import sys, pandas
rows = pandas.read_csv(sys.argv[1], usecols=range(4), header=0, names=["day", "n", "sell", "buy"])
rows["day"] = pandas.to_datetime(rows.day, dayfirst="/" in rows.day[0])
rows = rows[(rows.day < sys.argv[2]) & (rows.groupby("day").n.transform("size") == 48)]
rows = rows.sort_values("day").groupby("n").tail(30)
print(((rows.sell + rows.buy) / 2).groupby(rows.n).mean().round(5).to_csv())
"""


def measure(command: list[str]) -> tuple[float, float, float]:
    """Seconds elapsed, seconds of processor time, and peak MB."""
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:  # noqa: S603
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command[0]} failed.")
    return time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def compare(file: str, start: str, python: str) -> None:
    ours = [sys.executable, "manage.py", "single_price", file, "--start", start]
    runs = [(measure(ours), measure([python, "-c", PANDAS, file, start])) for _ in range(RUNS)]
    for index, unit in enumerate(["s elapsed", "s of processor time", "MB"]):
        own, floor = (statistics.median(run[side][index] for run in runs) for side in (0, 1))
        sys.stdout.write(f"{own:.2f} {unit} against {floor:.2f}, {own / floor:.2f} times\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", metavar="FILE")
    parser.add_argument("--python", default=sys.executable)
    options = parser.parse_args()
    if options.file:
        compare(options.file, PORTAL_START, options.python)
        return
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder) / "prices.csv")
        # In a process of its own, because a child's peak memory starts from its parent's.
        measure([sys.executable, "-c", GENERATE, file])
        compare(file, GENERATED_START, options.python)


if __name__ == "__main__":
    main()
