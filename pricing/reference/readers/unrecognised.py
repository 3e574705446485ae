"""Why a file is of no known kind: what it lacks for the kind asked for, or else the nearest."""

import re
from collections.abc import Collection, Sequence
from itertools import islice

from p232site.files.tables import PERIOD, Column, Document
from p232site.files.tables.cells import quoted
from p232site.files.tables.headings import Headings, names_needed, nearest_headings, too_far_down
from pricing.reference.readers import calendars, market, prices, rates, volumes
from pricing.reference.readers.reading import Kind

_LAYOUTS: dict[Kind, list[list[Column]]] = {
    Kind.PRICES: [[PERIOD, prices.SELL, prices.BUY], [PERIOD, prices.SINGLE]],
    Kind.METERED_VOLUMES: volumes.METERED_LAYOUTS,
    Kind.NOTIFICATIONS: volumes.NOTIFIED_LAYOUTS,
    Kind.MARKET_INDEX: [[PERIOD, market.INDEX_PRICE, market.INDEX_VOLUME]],
    Kind.BM_UNITS: [market.UNIT_COLUMNS],
    Kind.BANK_RATE: [[rates.CHANGED, rates.RATE]],
    Kind.RPI: [[rates.MONTH, rates.INDEX]],
    Kind.BANK_HOLIDAYS: [calendars.HOLIDAY],
    Kind.PAYMENT_CALENDAR: [calendars.PAYMENTS],
}
_LOSS_MULTIPLIERS = [PERIOD, Column("Delivering", str, "tlm", "loss multiplier")]
_FIGURE = re.compile(r"[-+£(]*\d[\d\W]*([TZ][\d\W]*)*|\d\d?\W[A-Za-z]{3,9}\W\d+")


def why_unrecognised(document: Document, asked_for: Collection[Kind]) -> str:
    kinds = [kind for kind in _LAYOUTS if kind in asked_for or not asked_for]
    layouts = [(kind, columns) for kind in kinds for columns in _LAYOUTS[kind]]
    if too_low := too_far_down(document, [column for _, each in layouts for column in each]):
        return too_low
    rows = (row for sheet in document.sheets for row in islice(sheet.rows(), 20))
    filled = ([cell.strip() for cell in row if cell.strip()] for row in rows)
    if not (widest := max(filled, key=len, default=[])):
        return "It holds no rows."
    if (losses := nearest_headings(document, _LOSS_MULTIPLIERS)) and not losses.missing:
        return "It holds loss multipliers. Load them for an event, on its Settlement data page."
    near = [(k, found) for k, each in layouts if (found := nearest_headings(document, each))]
    if near := [(kind, found) for kind, found in near if found.missing]:
        kind, found = max(near, key=lambda pair: _closeness(pair[1]))
        lacking = " or ".join(quoted(column.name) for column in found.missing)
        which = kind.label if len(kinds) == 1 else f"{kind.label}, which it comes nearest to"
        seen = _listed([cell.strip() for cell in found.cells if cell.strip()])
        return f"Its headings ({seen}) are not those of {which}. It has no column for {lacking}."
    needs = " ".join(
        f"For {kind.label}, give: {', '.join(names_needed(_LAYOUTS[kind][0]))}."
        for kind in (kinds if asked_for else ())
    )
    advice = needs or "Say what it holds, with --as or on the page, to see which columns it needs."
    if any(map(_FIGURE.fullmatch, widest)):
        return f"It has no row of headings. Add one above its figures. {advice}"
    *others, last = (kind.label for kind in kinds)
    wanted = f"{', '.join(others)} or {last}" if others else last
    return f"Its headings ({_listed(widest)}) are not those of {wanted}. {advice}"


def _closeness(found: Headings) -> tuple[int, int]:
    return len(found.matches) - len(found.missing), len(found.matches)


def _listed(headings: Sequence[str]) -> str:
    return ", ".join(map(quoted, headings[:8])) + (", …" if headings[8:] else "")
