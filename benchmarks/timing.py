"""Timing pieces of work side by side, and saying how they compare."""

import cProfile
import io
import pstats
import random
import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

_Name = TypeVar("_Name")


@dataclass(frozen=True)
class Work:
    run: Callable[[], object]
    prepare: Callable[[], object] = lambda: None  # before each run, and not timed

    def seconds(self) -> float:
        self.prepare()
        started = time.perf_counter()
        self.run()
        return time.perf_counter() - started


@dataclass(frozen=True)
class Result:
    """One measurement. `target` limits its ratio to `against` or, with none, the figure itself."""

    title: str
    figure: float
    against: float | None = None
    target: float | None = None
    unit: str = "s"
    work: Work | None = None

    @property
    def ratio(self) -> float:
        return self.figure / (self.against or 1)

    @property
    def missed(self) -> bool:
        return self.target is not None and self.ratio > self.target

    def __str__(self) -> str:
        cells = [self.title, self._shown(self.figure), "", "", "", ""]
        if self.against:
            cells[2:4] = self._shown(self.against), f"{self.ratio:.2f}×"
        if self.target is not None:
            limit = f"{self.target:g}×" if self.against else self._shown(self.target)
            cells[4:] = f"≤ {limit}", "MISSED" if self.missed else "met"
        return f"| {' | '.join(cells)} |"

    def _shown(self, figure: float) -> str:
        if self.unit != "s":
            return f"{figure:,.0f} {self.unit}".strip()
        return f"{figure * 1000:.1f} ms" if figure < 0.1 else f"{figure:.2f} s"


def medians(works: Mapping[_Name, Work], *, rounds: int) -> dict[_Name, float]:
    """Return each work's median time, after one round to warm up that is not counted.

    The works take turns in random order, so that a busy spell or a cold cache slows all alike.
    """
    seconds = defaultdict(list)
    for _ in range(rounds + 1):
        for name, work in random.sample(list(works.items()), len(works)):
            seconds[name].append(work.seconds())
    return {name: statistics.median(found[1:]) for name, found in seconds.items()}


def peak_megabytes() -> float:
    """Return this process's peak memory. Unlike getrusage's, it does not include the parent's."""
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024


def profile_of(result: Result) -> str:
    if result.work is None:
        return ""
    result.work.prepare()
    with cProfile.Profile() as profile:
        result.work.run()
    report = io.StringIO()
    pstats.Stats(profile, stream=report).sort_stats("cumulative").print_stats(60)
    return f"\n### {result.title}\n\n```\n{report.getvalue().strip()}\n```\n"
