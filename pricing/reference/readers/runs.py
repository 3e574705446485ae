"""The Settlement Run that a row is from. A later one replaces an earlier (VOLUME-1)."""

import re
from collections.abc import Hashable, Iterable

from p232site.core.errors import Refused
from p232site.files.tables import Column, Table, cells
from pricing.rules.volumes import SETTLEMENT_RUNS, run_order

# The words that may go with a run's code, as in “Initial Settlement (SF)”.
_IN_A_NAME = re.compile(
    r"RUN|SETTLEMENT|INTERIM|INFORMATION|INITIAL|RECONCILIATION|FIRST|SECOND|THIRD|FINAL|POST"
    r"|DISPUTES?|VOLUME|ALLOCATION|\d+(ST|ND|RD)?"
)


def _run(cell: str) -> str:
    words = [w for w in re.findall(r"[^\W_]+", cell.upper()) if not _IN_A_NAME.fullmatch(w)]
    if len(set(words)) != 1 or words[0] not in SETTLEMENT_RUNS:
        raise Refused(f"{cells.quoted(cell)} is not one of {', '.join(SETTLEMENT_RUNS)}.")
    return str(words[0])


RUN = Column(
    "Settlement Run",
    _run,
    *("settlement run type", "settlement code", "settlement type", "run type", "run"),
    default="",
    known_by=[run.lower() for run in SETTLEMENT_RUNS],
)


def latest_runs(runs: Iterable[tuple[Hashable, str]]) -> dict[Hashable, str]:
    """Return the latest Settlement Run for each key, given pairs of a key and a run."""
    latest: dict[Hashable, str] = {}
    for place, run in runs:
        if place not in latest or run_order(run) > run_order(latest[place]):
            latest[place] = run
    return latest


def check_runs(table: Table, used: Iterable[str], stated: str) -> None:
    """Add a problem if any figure is not from the run that the user `stated` (MONEY-9)."""
    if stated and (others := sorted(set(used) - {"", stated}, key=run_order)):
        table.add_problem(
            None,
            f"Its latest figures include the {' and '.join(others)} run, but you chose {stated}. "
            "Choose the run that they are from, and keep only that run's rows.",
        )
