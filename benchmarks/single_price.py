"""`single_price` against a pandas script that gives the same prices, as whole processes."""

import statistics
import subprocess
import sys
from collections.abc import Iterator

from benchmarks.scratch import ROOT
from benchmarks.timing import Result
from benchmarks.world import World

START = "2025-01-20"

PANDAS = """
import sys, pandas
rows = pandas.read_csv(sys.argv[1], usecols=range(4), header=0, names=["day", "n", "sell", "buy"])
rows["day"] = pandas.to_datetime(rows.day, dayfirst="/" in rows.day[0])
rows = rows[(rows.day < sys.argv[2]) & (rows.groupby("day").n.transform("size") == 48)]
rows = rows.sort_values("day").groupby("n").tail(30)
print(((rows.sell + rows.buy) / 2).groupby(rows.n).mean().round(5).to_csv())
"""
# A small process does the timing, because a child's peak memory starts from its parent's.
_STOPWATCH = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run(sys.argv[1:], check=True)
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def measure(world: World) -> Iterator[Result]:
    file = str(world.price_file)
    ours = [str(ROOT / "manage.py"), "single_price", file, "--start", START]
    runs = [(_run(ours), _run(["-c", PANDAS, file, START])) for _ in range(world.size.rounds)]
    prices = zip(runs[0][0][2:], runs[0][1][2:], strict=True)
    if any(abs(own - theirs) > 0.00002 for own, theirs in prices):
        raise RuntimeError("The pandas script does not give the same prices.")
    for index, (what, target, unit) in enumerate([("time", 2, "s"), ("memory", 1.5, "MB")]):
        own, pandas = (statistics.median(run[side][index] for run in runs) for side in (0, 1))
        yield Result(f"`single_price`: {what}", own, pandas, target, unit)


def _run(arguments: list[str]) -> list[float]:
    """Run Python, and return its seconds, its peak MB and then each period's price."""
    command = [sys.executable, "-c", _STOPWATCH, sys.executable, *arguments]
    _, *rows, seconds, megabytes = subprocess.check_output(command, text=True).split()  # noqa: S603
    return [float(seconds), float(megabytes), *(float(row.split(",")[1]) for row in rows)]
