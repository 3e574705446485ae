"""The files that the System Operator sends: instructions, and demand readings."""

import re
from datetime import datetime

from p232site.core.errors import Refused
from p232site.core.london import format_moment
from p232site.files.tables import Column, Source, cells, read_table
from p232site.market.models import BMUnit, Instruction
from p232site.market.queries.instructions import NewInstruction
from p232site.market.rules.threshold import Reading

_Basis = Instruction.Basis

_PROVISION = re.compile(r"[A-Z]{2,3}\.?\d+(\.[\dA-Z]+)+(\(\w+\))*")

# The narrowest provision is tried first, since a provision also matches its sub-paragraphs.
_NAMED = (_Basis.BC2_9_1_2_E_I, _Basis.BC2_9, _Basis.BC2_7, _Basis.OC9_4_7_4)

_MOST_READINGS = 10_000


def _basis(cell: str) -> str:
    written = "".join(cell.upper().split()).removeprefix("GRIDCODE")
    for basis in _NAMED:
        if re.match(rf"{re.escape(basis.upper())}($|[.(])", written):
            return basis
    if written == "OTHER" or _PROVISION.fullmatch(written):
        return _Basis.OTHER
    raise Refused(f"{cells.quoted(cell)} is not a Grid Code provision. Write it like BC2.9.")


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
