"""What a reference file turned out to hold."""

import re
from collections.abc import Callable, Iterator, MutableMapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum
from itertools import islice
from typing import Any

from p232site.core.london import format_date
from p232site.core.periods import SettlementPeriod
from p232site.files.tables import Column, Document, Sheet, Table, read_table
from p232site.files.tables.cells import quoted
from p232site.market.rules.loss_zones import Placing

Key = tuple[Any, ...]
Value = tuple[Any, ...]
Progress = Callable[[int], None] | None

_NEVER = "(?!)"


class Kind(StrEnum):
    PRICES = "system-prices"
    MARKET_INDEX = "market-index"
    BM_UNITS = "bm-units"
    BANK_RATE = "bank-rate"
    RPI = "rpi"
    BANK_HOLIDAYS = "bank-holidays"
    PAYMENT_CALENDAR = "payment-calendar"
    METERED_VOLUMES = "metered-volumes"
    NOTIFICATIONS = "physical-notifications"

    @property
    def label(self) -> str:
        return _LABELS[self]

    def item(self, key: Key) -> str:
        """Describe one row's key in words."""
        if self in (Kind.PRICES, Kind.MARKET_INDEX):
            return " from ".join([str(SettlementPeriod(*key[:2])), *filter(None, key[2:])])
        if self in BY_UNIT:
            return f"{key[2]} in {SettlementPeriod(*key[:2])}"
        if self is Kind.RPI:
            return f"{key[0]:%B %Y}"
        return format_date(key[0]) if isinstance(key[0], date) else str(key[0])


_LABELS = {
    Kind.PRICES: "System prices",
    Kind.MARKET_INDEX: "Market index",
    Kind.BM_UNITS: "BM Units",
    Kind.BANK_RATE: "Bank Rate",
    Kind.RPI: "Retail Prices Index",
    Kind.BANK_HOLIDAYS: "Bank holidays",
    Kind.PAYMENT_CALENDAR: "Payment Calendar",
    Kind.METERED_VOLUMES: "Metered volumes",
    Kind.NOTIFICATIONS: "Physical Notifications",
}
BY_UNIT = (Kind.METERED_VOLUMES, Kind.NOTIFICATIONS)  # keyed by day, period and BM Unit


@dataclass
class Reading:
    kind: Kind
    name: str
    values: MutableMapping[Key, Value] = field(default_factory=dict)
    indicative: bool = False  # from Insights, whose figures are not always the settled ones
    skipped: int = 0
    notes: list[str] = field(default_factory=list)
    headings: dict[str, str] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    progress: Progress = None
    effective_from: dict[Key, date] = field(default_factory=dict)  # when a Lead Party changed
    told: Kind | None = None  # the kind that the user says it is
    guess: str = ""  # why its kind is only a guess, if it is
    doubts: list[str] = field(default_factory=list)  # signs in the file that the guess is wrong
    must_be_told: bool = False  # the guess is so weak that the user must say the kind
    incomplete: set[Key] = field(default_factory=set)  # keys in the file that have no usable figure
    asked_for: list[date] = field(default_factory=list)  # the days that were asked of Insights
    placings: dict[str, Placing] = field(default_factory=dict)  # each BM Unit's zone and side

    def may_guess(self, document: Document, why: str, *, against: str = _NEVER) -> bool:
        """Whether to read the file as this kind, although its content does not prove that it is.

        `against` is a pattern for words in the opening rows that would suggest the guess is wrong.
        """
        if self.told:
            return self.told is self.kind
        rows = (row for sheet in document.sheets for row in islice(sheet.rows(), 5))
        said = (
            found[0] for row in rows for cell in row if (found := re.search(against, cell, re.I))
        )
        words = [quoted(word) for word in dict.fromkeys(said)]
        self.guess = why
        self.doubts = [f"It says {' and '.join(words[:3])}."] if words else []
        return True

    @contextmanager
    def table(self, document: Document, columns: Sequence[Column]) -> Iterator[Table]:
        with read_table(document, columns, progress=self.progress) as table:
            self.headings, self.ignored = table.headings, table.ignored
            self.notes += table.notes
            self.skipped += len(table.skipped)
            yield table

    def skip(self, count: int, why: str) -> None:
        if count:
            self.skipped += count
            self.notes.append(f"{why}: {count:,} skipped.")

    def keep(self, table: Table, rows: Sequence[tuple[int, Key, Value]]) -> None:
        """Add rows to `values`. Skip an exact repeat, and report one that disagrees."""
        first_rows: dict[Key, int] = {}
        for row, key, value in rows:
            first = first_rows.setdefault(key, row)
            if self.values.setdefault(key, value) != value:
                table.add_problem(
                    row,
                    f"{self.kind.item(key)} is also in {table.row_word} {first}, "
                    "where it is different.",
                )
        self.skip(len(rows) - len(first_rows), "Exact repeats")

    def keep_columns(self, table: Table, keys: Sequence[Key], values: Sequence[Value]) -> None:
        """Keep every row of a table as `keep` does, but much faster when no key is repeated."""
        self.values = dict(zip(keys, values, strict=True))
        if len(self.values) < len(keys):
            self.values = {}
            self.keep(table, list(zip(table.row_numbers, keys, values, strict=True)))


def opening_rows(sheet: Sheet, count: int = 20) -> list[list[str]]:
    return [[cell.strip().upper() for cell in row] for row in islice(sheet.rows(), count)]


def with_headings(
    sheet: Sheet, headings: Sequence[str], is_data: Callable[[Sequence[str]], bool]
) -> Sheet:
    """Add headings to a sheet with none. They replace its first row, so row numbers still hold."""

    def rows() -> Iterator[Sequence[str]]:
        yield headings
        for row in islice(sheet.rows(), 1, None):
            yield row[: len(headings)] if row and is_data(row) else []

    return replace(sheet, rows=rows)
