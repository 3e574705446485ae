"""Each BM Unit's metered volumes (B1610) and Physical Notifications."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod, periods_touched
from p232site.files.tables import PERIOD, Column, Document, Signs, Table, cells, has_table
from p232site.files.tables.columns import NUMBER
from pricing.reference.readers.market import UNIT
from pricing.reference.readers.packing import PackedVolumes
from pricing.reference.readers.reading import Key, Reading, Value
from pricing.reference.readers.records import counted_records, sheet_of_records
from pricing.reference.readers.runs import RUN
from pricing.rules.volumes import Ramp, notified_volume, run_order

# No unit comes near this, so a larger figure is in kWh or is something else.
_VOLUME = replace(cells.volume, rounds=True).between(-20_000, 20_000)
_LEVEL = cells.Number(9, "MW", -40_000, 40_000, rounds=True)
_LONGEST_RAMP = timedelta(days=31)
_MOST_UNPACKED = 20_000  # rows


def _unit_id(cell: str) -> str:
    """Read a BM Unit's ID strictly: with a stray mark, its volumes would go to no real unit."""
    if re.search(r"[^ -~]|[<>*`]|[.,;]$", code := cells.code(cell)):
        raise Refused(f"{cells.quoted(cell)} has a mark that no BM Unit's ID has.")
    return code


_UNIT = Column(UNIT.name, _unit_id, *UNIT.names[1:], "unit", blank=None)
_DATASET = Column(
    "Dataset",
    cells.code,
    "record type",
    "data type",
    default="",
    known_by=["b1610", "pn", "fpn", "qpn", "mel", "mels", "mil", "mils", "boalf"],
)
_METERED_NAMES = ("metered", "bm unit metered volume", "metered output", "qm", "b1610")
_METERED = Column(
    "Metered volume",
    _VOLUME,
    *_METERED_NAMES,
    "quantity",
    "volume",
    "energy",
    "mwh",
    blank=None,
    signs=Signs.FLOW,
)
_SAYS_METERED = Column(_METERED.name, str, *_METERED_NAMES, "half hour end time", "psr type")
_NOT_METERED = r"\b(mpan|mprn|msid|costs?|fuel|savings|forecast|bid|offer|acceptance\w*)\b"
_PRICE = Column("Price", str, "original price", "system price", "imbalance price")
_OLDER_DOWNLOAD = Column("Time series ID", str, "registered resource eic code")
_NOTIFIED = Column(
    "Notified volume",
    _VOLUME,
    "notified",
    "pn volume",
    "fpn volume",
    "period fpn",
    blank=None,
    signs=Signs.FLOW,
)
_RAMPS = [
    Column("Time from", cells.moment, "from time", "from", "start time", "start"),
    Column("Level from", _LEVEL, "from level", "start level", "mw from", "from mw"),
    Column("Time to", cells.moment, "to time", "to", "end time", "end"),
    Column("Level to", _LEVEL, "to level", "end level", "mw to", "to mw"),
]
# BM Reports' API had every type of record in one table, and gave its times in UTC.
_OLD_API_RAMPS = [
    Column("Time from", cells.utc_moment),
    Column("PN level from", _LEVEL, blank=None),
    Column("Time to", cells.utc_moment),
    Column("PN level to", _LEVEL, blank=None),
]
_PERIOD_NUMBER = Column(NUMBER.name, cells.whole_number, *NUMBER.names[1:], default=None)
_NOT_NOTIFICATIONS = (
    r"acceptance|notification ?(time|sequence)|pair ?id|\b(mels?|mils?|qpn|boalf?)\b"
)

METERED_LAYOUTS = [[_UNIT, PERIOD, _METERED]]
NOTIFIED_LAYOUTS = [[_UNIT, *_RAMPS], [_UNIT, PERIOD, _NOTIFIED], [_UNIT, *_OLD_API_RAMPS]]


def read_metered(document: Document, reading: Reading) -> bool:
    if not has_table(document, [_UNIT, PERIOD, _METERED]):
        return False
    if not has_table(document, [_SAYS_METERED]):
        why = "it does not say that its volumes are metered"
        is_priced = has_table(document, [_PRICE]) and not reading.told
        if is_priced or not reading.may_guess(document, why, against=_NOT_METERED):
            return False
    elif reading.told not in (None, reading.kind) and has_table(document, [_NOTIFIED]):
        return False
    with reading.table(document, [PERIOD, _UNIT, _DATASET, _METERED, RUN]) as table:
        if (
            has_table(document, [_OLDER_DOWNLOAD])
            and "mwh" not in table.headings[_METERED.name].lower()
        ):
            table.add_problem(None, _IN_MEGAWATTS)
        _keep_figures(table, reading, "B1610")
    return True


_IN_MEGAWATTS = (
    "It is the older B1610 download, which seems to be in MW. Fetch it from Insights, or halve "
    "its quantities and head them Metered volume (MWh)."
)


def _figures(table: Table, dataset: str) -> Iterator[tuple[int, Key, Value]]:
    """Yield row numbers, keys and values from a table of period, unit, dataset and values."""
    for row, period, unit, source, *value in table:
        if unit and value[0] is not None and source in ("", dataset):
            yield row, (*period, unit), tuple(value)


def _keep_figures(table: Table, reading: Reading, dataset: str) -> None:
    """Keep each key's figure from its latest Settlement Run, without making a list of the rows."""
    kept = reading.values = PackedVolumes() if len(table) > _MOST_UNPACKED else {}
    usable, distinct = 0, dict[Value, Value]()
    for _, key, value in _figures(table, dataset):
        usable += 1
        if (held := kept.get(key)) is None or _run_order(value) > _run_order(held):
            kept[key] = distinct.setdefault(value, value)
    reading.skip(len(table) - usable, f"Rows with no BM Unit or figure, or not of {dataset}")
    if usable > len(kept):
        _account_for_repeats(table, reading, dataset, usable - len(kept))


def _account_for_repeats(table: Table, reading: Reading, dataset: str, repeats: int) -> None:
    kept, replaced, disputed = reading.values, 0, set[Key]()
    for _, key, value in _figures(table, dataset):
        if _run_order(value) < _run_order(kept[key]):
            replaced += 1
        elif value != kept[key]:
            disputed.add(key)
    reading.skip(replaced, "Figures that a later Settlement Run replaces")
    if disputed:
        rows = [row for row in _figures(table, dataset) if row[1] in disputed]
        reading.keep(table, [row for row in rows if row[2][1:] == kept[row[1]][1:]])
    else:
        reading.skip(repeats - replaced, "Exact repeats")


def _run_order(value: Value) -> int:
    """Rank a volume by its Settlement Run. A notified volume has none."""
    return run_order(value[1]) if value[1:] else 0


def read_notifications(document: Document, reading: Reading) -> bool:
    if sheet := sheet_of_records(document, "HDR", "PHYSICAL BM DATA"):
        headings = [_UNIT.name, NUMBER.name, *(column.name for column in _RAMPS)]
        document = counted_records(document.name, sheet, "PN", headings, _with_utc_times)
    if has_table(document, [_UNIT, *_OLD_API_RAMPS]):
        with reading.table(document, [_UNIT, _DATASET, _PERIOD_NUMBER, *_OLD_API_RAMPS]) as table:
            reading.notes.append("Its times are UTC unless they say not, as in BM Reports' API.")
            _keep_areas(table, reading)
    elif has_table(document, [_UNIT, *_RAMPS]):
        named = sheet or has_table(document, [Column(_DATASET.name, str, *_DATASET.names[1:])])
        why = "limits and acceptances are laid out in the same way"
        if not (named or reading.may_guess(document, why, against=_NOT_NOTIFICATIONS)):
            return False
        with reading.table(document, [_UNIT, _DATASET, _PERIOD_NUMBER, *_RAMPS]) as table:
            _keep_areas(table, reading)
    elif has_table(document, [_UNIT, PERIOD, _NOTIFIED]):
        with reading.table(document, [PERIOD, _UNIT, _DATASET, _NOTIFIED]) as table:
            _keep_figures(table, reading, "PN")
    else:
        return False
    return True


def _with_utc_times(record: Sequence[str]) -> list[str]:
    digits = r"^\s*(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)\s*$"
    return [re.sub(digits, r"\1-\2-\3T\4:\5:\6Z", cell) for cell in record]


def _keep_areas(table: Table, reading: Reading) -> None:
    ramps: dict[tuple[str, SettlementPeriod], list[Ramp]] = defaultdict(list)
    last_rows, others = {}, 0
    for row, unit, dataset, number, start, start_mw, end, end_mw in table:
        if not unit or dataset not in ("", "PN", "FPN"):
            others += 1
        elif None in (start_mw, end_mw):
            table.add_problem(row, "It needs a PN level at each end.")
        elif fault := next(_faults(start, end, number), None):
            table.add_problem(row, fault)
        else:
            for period in periods_touched(start, end):
                ramps[unit, period].append(Ramp(start, end, start_mw, end_mw))
                last_rows[unit, period] = row
    reading.skip(others, "Rows with no BM Unit, or that are not Physical Notifications")
    for (unit, period), lines in sorted(ramps.items()):
        try:
            if (volume := notified_volume(lines, period)) is None:
                reading.incomplete.add((*period, unit))
            else:
                reading.values[*period, unit] = (volume,)
        except Refused as refusal:
            table.add_problem(last_rows[unit, period], f"{unit} in {period} {refusal}.")
    reading.skip(len(reading.incomplete), "Periods that the notifications do not cover whole")


def _faults(start: datetime, end: datetime, number: int | None) -> Iterator[str]:
    if not timedelta(0) <= end - start <= _LONGEST_RAMP:
        yield f"It must end after it starts, and within {_LONGEST_RAMP.days} days."
    period = SettlementPeriod.containing(start)
    if start < end and number not in (None, period.number):
        yield f"It starts in {period}, not period {number}. If its times are UTC, head them so."
