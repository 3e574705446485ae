"""A table that has been read: its good rows, and what is wrong with the others."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from p232site.core.errors import Refused
from p232site.files.tables import limits


@dataclass
class Table:
    """Values stored by column, to save memory. Iterating gives `(row number, *values)`."""

    name: str
    row_word: str = "row"
    row_numbers: Sequence[int] = ()
    columns: Sequence[Sequence[Any]] = ()
    headings: dict[str, str] = field(default_factory=dict)  # the file's own, by column name
    ignored: list[str] = field(default_factory=list)  # headings that matched no column
    skipped: list[int] = field(default_factory=list)  # rows of totals, notes or repeated headings
    notes: list[str] = field(default_factory=list)  # how the file was understood, for a preview
    problems: dict[int, list[str]] = field(default_factory=dict)
    decimal_mark: str | None = "."  # None where the file does not show which

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return zip(self.row_numbers, *self.columns, strict=True)

    def __len__(self) -> int:
        return len(self.row_numbers)

    def add_problem(self, row: int | None, problem: str) -> None:
        """Note what is wrong with a row or, given None, with the whole file."""
        self.problems.setdefault(row or 0, []).append(problem)

    def place(self, row: int) -> str:
        return f"{self.name}, {self.row_word} {row}" if row else self.name

    def check(self) -> None:
        """Refuse the file if anything is wrong. Rows with the same fault share a sentence."""
        rows_by_problem: dict[str, list[int]] = {}
        for row in sorted(self.problems):
            for problem in self.problems[row]:
                rows_by_problem.setdefault(problem, []).append(row)
        listed = list(rows_by_problem.items())[: limits.PROBLEMS_LISTED]
        sentences = [
            f"{self.place(rows[0])}: {text}{self._also(rows[1:])}" for text, rows in listed
        ]
        if unlisted := len(rows_by_problem) - len(listed):
            sentences.append(f"{self.name}: There are {unlisted:,} more problems after these.")
        if sentences:
            raise Refused(*sentences)

    def _also(self, rows: list[int]) -> str:
        if not rows:
            return ""
        runs: list[list[int]] = []
        for row in rows:
            if runs and row <= runs[-1][1] + 1:
                runs[-1][1] = row
            else:
                runs.append([row, row])
        spans = ", ".join(f"{a}" if a == b else f"{a} to {b}" for a, b in runs[:20])
        more = f" and others, {len(rows) + 1:,} in all" if len(runs) > 20 else ""
        return f" The same goes for {self.row_word}{'s' * (len(rows) > 1)} {spans}{more}."
