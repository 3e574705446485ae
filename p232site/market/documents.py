"""The files that the System Operator sends: instructions, and demand readings."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime

from p232site.core.errors import Refused
from p232site.core.london import format_moment
from p232site.files.tables import Column, Document, Source, cells, read_rows, read_table
from p232site.market.models import BMUnit, Instruction, Party
from p232site.market.queries.instructions import NewInstruction
from p232site.market.queries.party_names import name_warnings
from p232site.market.rules.provisions import provision_among
from p232site.market.rules.threshold import Reading

_Basis = Instruction.Basis

_NAMED: list[str] = [_Basis.BC2_9_1_2_E_I, _Basis.BC2_9, _Basis.BC2_7, _Basis.OC9_4_7_4]

_MOST_READINGS = 10_000


_PARTY_ID = Column(
    "Party ID",
    cells.code,
    *("lead party id", "bsc party id", "party code", "trading party id", "supplier id"),
    *("party", "lead party", "trading party", "bsc party", "supplier"),
    blank="",
)
_PARTY_NAME = Column(
    "Party name",
    cells.text,
    "lead party name",
    "supplier name",
    "company name",
    "company",
    blank="",
)
_LEAD_PARTY = Column("Lead Party", cells.text, *_PARTY_ID.names, *_PARTY_NAME.names, blank="")


def _basis(cell: str) -> str:
    found = "" if cell.lower() == "other" else provision_among(cell, _NAMED)
    if found is None:
        raise Refused(
            f"{cells.quoted(cell)} is not a Grid Code provision. Write just one, like BC2.9 or "
            "BC2.9.1.2(e)(i)."
        )
    return found or _Basis.OTHER


INSTRUCTION_COLUMNS = [
    Column("BM Unit", cells.code, "bm unit id", "bmu", "bmu id", "unit"),
    Column("Provision", _basis, "grid code provision", "grid code", "basis", "given under"),
    Column("From", cells.moment, "start", "starts at", "start time", "time from"),
    Column("Until", cells.moment, "to", "end", "ends at", "end time", "time to"),
    Column("Reference", cells.Text(100), "ref", "instruction id", default=""),
    Column("Instruction", cells.Text(20_000), "text", "details", "description", default=""),
]

READING_COLUMNS = [
    Column("Time", cells.moment, "spot time", "date and time", "date time", "timestamp"),
    Column(
        "Forecast (MW)",
        cells.megawatts.between(1),
        *("baseline forecast", "baseline", "demand forecast", "national demand forecast"),
        blank=None,
    ),
    Column(
        "Demand (MW)",
        cells.megawatts.between(0),
        *("out turn", "demand out turn", "indo", "initial national demand out turn", "actual"),
        blank=None,
    ),
]


def read_instructions(source: Source, now: datetime) -> list[NewInstruction]:
    instructions = []
    with read_table(source, INSTRUCTION_COLUMNS) as table:
        units = BMUnit.objects.in_bulk(set(table.columns[0]), field_name="code")
        for row, code, *details in table:
            if code not in units:
                table.add_problem(row, f"The BM Unit register has no {code}.")
                continue
            instructions.append(NewInstruction(units[code], *details))
            try:
                instructions[-1].check(now)
            except Refused as refusal:
                table.add_problem(row, str(refusal))
    return instructions


def warnings_about_names(document: Document) -> list[str]:
    """Check a table's Party names, if it has any, against its Party IDs."""
    return name_warnings(_pairs(document, _PARTY_ID, _PARTY_NAME))


def warnings_about_lead_parties(document: Document, recorded: Iterable[Instruction]) -> list[str]:
    """Check the Lead Party that a file of instructions gives to each unit, if it gives one."""
    leads = {each.bm_unit.code: each.lead_party_id for each in recorded}
    codes = dict(Party.objects.filter(pk__in=set(leads.values())).values_list("pk", "code"))
    pairs = _pairs(document, INSTRUCTION_COLUMNS[0], _LEAD_PARTY)
    return name_warnings((codes[leads[unit]], name) for unit, name in pairs if unit in leads)


def _pairs(document: Document, first: Column, second: Column) -> list[tuple[str, str]]:
    # A copy, so that the check page still previews the table as it will be loaded.
    document = Document(document.name, document.sheets)
    with suppress(Refused):  # most files have no such columns
        return read_rows(document, [first, second])
    return []


def read_readings(source: Source, now: datetime) -> list[Reading]:
    readings: dict[datetime, Reading] = {}
    with read_table(source, READING_COLUMNS) as table:
        if len(table) > _MOST_READINGS:
            raise Refused(f"{table.name}: It has more than {_MOST_READINGS:,} readings.")
        last_forecast = max((at for _, at, forecast, _ in table if forecast), default=None)
        for row, *values in table:
            reading = Reading(*values)
            if readings.setdefault(reading.at, reading) != reading:
                table.add_problem(row, f"{format_moment(reading.at)} has other figures above.")
            elif reading.demand_mw is not None and reading.at > now:
                table.add_problem(row, "It gives demand for a time that has not yet come.")
            elif reading.forecast_mw is None and last_forecast and reading.at < last_forecast:
                table.add_problem(row, "It has no forecast, though later rows do.")
    return sorted(readings.values())
