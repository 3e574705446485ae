"""A schedule as a file. It never holds account positions or another Party's volumes."""

import csv
from io import StringIO

from claims.schedules.lines import COSTS
from claims.schedules.models import Schedule
from claims.schedules.store import read_valued_lines
from p232site.files.pdf import Attachment

COLUMNS = (
    *("bm_unit", "settlement_date", "settlement_period", *COSTS, "volume_mwh", "tlm"),
    *("avoidable_cost", "price", "buy_price", "volume_value", "net"),
)


def schedule_csv(schedule: Schedule) -> bytes:
    """It can be uploaded again, or given to the `compensation` command."""
    prices = {
        (day, period): (sell, None if buy == sell else buy)
        for day, period, sell, buy in schedule.periods.values_list(
            "day", "period", "sell_price", "buy_price"
        )
    }
    text = StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    for line, tlm, value in read_valued_lines(schedule):
        cost = line.avoidable_cost
        writer.writerow((*line[:-1], tlm, cost, *prices[line[1:3]], value, cost - value))
    return text.getvalue().encode()


def schedule_attachment(schedule: Schedule) -> Attachment:
    description = "Costs, volumes and prices for each BM Unit and Settlement Period"
    return Attachment("schedule.csv", schedule_csv(schedule), description)
