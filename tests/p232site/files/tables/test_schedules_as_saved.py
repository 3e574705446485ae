from decimal import Decimal

import pytest

from claims.schedules.documents.uploads import read_schedule
from claims.schedules.rules.lines import Line
from p232site.market.queries.instructions import instructed_periods
from tests.support.events import make_shutdown
from tests.support.people import make_party, make_unit
from tests.support.saving import WAYS

HEADINGS = ["BM Unit", "Date", "Period", "Fuel (£)", "Lost revenue (£)", "Volume (MWh)"]
FIGURES = [("1234567.89", "0.00", "1234.567"), ("-1200.50", "15.00", "-40.500")]


@pytest.mark.django_db
@pytest.mark.parametrize("way", WAYS)
def test_a_claim_schedule_reads_the_same_however_it_was_saved(way):
    unit = make_unit(party := make_party(), "T_EXAM-1")
    event = make_shutdown(unit, periods=2)
    periods = instructed_periods(event, party.pk)[unit]
    rows = [[unit.code, *at, *map(Decimal, row)] for at, row in zip(periods, FIGURES, strict=True)]
    assert read_schedule(WAYS[way](HEADINGS, rows), event=event, party=party).lines == [
        Line(code, day, number, fuel=fuel, lost_revenue=revenue, volume_mwh=volume)
        for code, day, number, fuel, revenue, volume in rows
    ]
