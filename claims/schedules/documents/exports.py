"""Schedule exports. They never hold account positions or another Party's volumes."""

from collections.abc import Iterator, Sequence

from claims.schedules.models import Schedule
from claims.schedules.queries.coverage import periods_to_cover
from claims.schedules.queries.stored_lines import read_lines, read_valued_lines
from claims.schedules.queries.volume_value import Valuation
from claims.schedules.rules.lines import COSTS, HEADINGS, clock
from p232site.files.documents.pdf import Attachment
from p232site.files.tables import csv_bytes

PRICE_HEADING, VOLUME_HEADING, TLM_HEADING = "Price (£/MWh)", "Volume (MWh)", "Loss multiplier"

_COLUMNS = (
    *("bm_unit", "settlement_date", "settlement_period", *COSTS, "volume_mwh", "tlm"),
    *("avoidable_cost", "price", "buy_price", "volume_value", "net"),
)


def schedule_csv(schedule: Schedule) -> bytes:
    """Return the schedule as CSV, which can be uploaded again or given to `compensation`."""
    return csv_bytes(_COLUMNS, _valued_rows(schedule))


def schedule_attachment(schedule: Schedule) -> Attachment:
    description = "Costs, volumes and prices for each BM Unit and Settlement Period"
    return Attachment("schedule.csv", schedule_csv(schedule), description)


def workbook_table(schedule: Schedule) -> tuple[list[str], Iterator[Sequence[object]]]:
    """Return headings, and a row for each instructed period with its price and any figures."""
    instructed = periods_to_cover(schedule.event, schedule.party_id)
    valuation = Valuation(schedule.event)
    periods = {period for found in instructed.values() for period in found}
    facts = {each: (*each, clock(each), valuation.terms(*each).sell_price) for each in periods}
    headings = ["BM Unit", "Settlement Date", "Settlement Period", "Starts at", PRICE_HEADING]
    headings += [f"{heading.label} (£)" for heading in HEADINGS] + [VOLUME_HEADING]
    headings += [TLM_HEADING] * valuation.is_estimate()
    entered = {line.place: (*line.figures, line.tlm) for line in read_lines(schedule)}
    blank = [None] * len(headings)
    rows = (
        (code, *facts[period], *entered.get((code, *period), blank))[: len(headings)]
        for code, found in instructed.items()
        for period in found
    )
    return headings, rows


def _valued_rows(schedule: Schedule) -> Iterator[Sequence[object]]:
    stored = schedule.periods.values_list("day", "period", "sell_price", "buy_price")
    prices = {(day, n): (sell, None if buy == sell else buy) for day, n, sell, buy in stored}
    for line, tlm, value in read_valued_lines(schedule):
        cost = line.avoidable_cost
        yield (
            *line.place,
            *line.figures,
            tlm,
            cost,
            *prices[line.day_and_period],
            value,
            cost - value,
        )
