"""Reading the files of volumes or shares by which a payment is divided. No database is needed."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal

from p232site.core.errors import Refused
from p232site.core.london import format_date
from p232site.files.tables import Column, Signs, Source, cells, read_table
from p232site.files.tables.columns import DATE, NUMBER
from pricing.reference.readers.runs import RUN, check_runs, latest_runs


def _party_id(cell: str) -> str:
    """Parse a Party ID strictly: a stray mark would split one Party's share between two IDs."""
    if not re.fullmatch(r"[A-Z0-9]+([ _&.-][A-Z0-9]+)*", code := cells.code(cell)):
        raise Refused(f"{cells.quoted(cell)} is not a Party ID, which is plain letters and digits.")
    return code


_PARTY = Column(
    "Party ID",
    _party_id,
    *("bsc party id", "party code", "trading party id", "supplier id"),
    *("party", "trading party", "bsc party", "supplier"),
)

_NAME = Column("Party name", str, "supplier name", "company name", default="")

_VOLUME = Column(
    "Volume",
    cells.Number(9, "MWh"),
    *("credited energy volume", "credited energy", "credited volume", "qce", "energy", "mwh"),
    signs=Signs.RELATIVE,
)

_DAY = Column(DATE.name, cells.day, *DATE.names[1:], default=None)

# The date and period are read as plain text, only to tell one period's rows from another's.
_DAY_TEXT, _PERIOD_TEXT = (Column(c.name, str, *c.names[1:], default="") for c in (DATE, NUMBER))

_SIDES = {"offtaking": True, "off taking": True, "off-taking": True, "o": True}
_SIDES |= {"delivering": False, "d": False}


def _is_offtaking(cell: str) -> bool:
    try:
        return _SIDES[cell.lower()] if cell.lower() in _SIDES else cells.yes_or_no(cell)
    except Refused:
        raise Refused(f"{cells.quoted(cell)} is not offtaking or delivering, yes or no.") from None


_OFFTAKING = Column(
    "Offtaking", _is_offtaking, "offtaking trading unit", default=True, known_by=_SIDES
)

_SHARE = Column(
    "Share",
    cells.Number(12, "%", also_in=("£", "MWh")),
    *("funding share", "main funding share", "proportion", "residual cashflow", "rcrc"),
    signs=Signs.RELATIVE,
)


def read_credited_energy(
    source: Source, *, days: Collection[date] = (), run: str = ""
) -> dict[str, Decimal]:
    """Sum each Party's volume in offtaking Trading Units, from each period's latest run.

    If given, `days` must be exactly the file's dates, and `run` the Settlement Run that it names.
    A file with no dates, or no runs, is not checked for them.
    """
    volumes: dict[str, Decimal] = defaultdict(Decimal)
    columns = [_PARTY, _DAY if days else _DAY_TEXT, _PERIOD_TEXT, RUN, _VOLUME, _OFFTAKING, _NAME]
    with read_table(source, columns) as table:
        dated, seen = bool(days) and _DAY.name in table.headings, set()
        latest = latest_runs((row[1:4], row[4]) for row in table)
        check_runs(table, latest.values(), run)
        table.notes += _names_in_dispute(zip(table.columns[0], table.columns[-1], strict=True))
        for row, party, day, number, from_run, volume, offtaking, _ in table:
            if dated and day not in days:
                span = f"{format_date(min(days))} to {format_date(max(days))}"
                table.add_problem(row, f"Its date is not one of the days from {span} (G3.3.7).")
            if latest[party, day, number] and not from_run:
                table.add_problem(row, "It names no Settlement Run, though others like it do.")
            seen.add(day)
            volumes[party] += volume if offtaking and from_run == latest[party, day, number] else 0
        if dated and not table.problems and (missing := sorted(set(days) - seen)):
            table.add_problem(None, f"It has no rows for {', '.join(map(format_date, missing))}.")
        if not (table.problems or sum(volumes.values())):
            table.add_problem(None, "Its volumes add up to zero, so they give no shares.")
    return dict(volumes)


def _names_in_dispute(rows: Iterable[tuple[str, str]]) -> list[str]:
    """Return a warning for each Party ID that the file gives several names: one may be a slip."""
    names: dict[str, dict[str, str]] = defaultdict(dict)
    for party, name in dict.fromkeys(row for row in rows if row[1]):
        names[party].setdefault(name.lower(), cells.quoted(name))
    return [
        f"Check the Party IDs: {party} is called both {' and '.join(each.values())}."
        for party, each in names.items()
        if len(each) > 1
    ]


def read_shares(source: Source) -> dict[str, Decimal]:
    """Read one figure for each Party, on any scale: a fraction, a percentage or a cashflow."""
    shares: dict[str, Decimal] = {}
    with read_table(source, [_PARTY, _SHARE]) as table:
        for row, party, share in table:
            if party in shares:
                table.add_problem(row, f"{party} already has a share on an earlier row.")
            shares[party] = share
        if not (table.problems or sum(shares.values())):
            table.add_problem(None, "Its shares add up to zero.")
    return shares
