from datetime import timedelta
from decimal import Decimal, Inexact

import pytest

from claims.schedules.actions.price_changes import up_to_date
from claims.schedules.actions.storage import replace_lines, start_schedule, store_schedule
from claims.schedules.queries.stored_lines import read_lines
from claims.schedules.rules.lines import Line
from p232site.core.errors import Refused
from p232site.core.periods import periods_touched
from tests.support.events import make_approved_price, make_provisional_price, make_shutdown
from tests.support.people import make_unit


@pytest.fixture
def event(party):
    return make_shutdown(make_unit(party, "T_EXAM-1"), make_unit(party, "T_EXAM-2"), periods=2)


@pytest.fixture
def lines(event):
    first, second = periods_touched(event.starts_at, event.ends_at)
    return [
        Line("T_EXAM-1", *first, fuel=Decimal(9000), other=Decimal(500), volume_mwh=Decimal(100)),
        Line("T_EXAM-1", *second, savings=Decimal(1200), volume_mwh=Decimal("-140.5")),
        Line("T_EXAM-2", *first, standby=Decimal(750), tlm=Decimal("0.98")),
        Line("T_EXAM-2", *second),
    ]


def test_totals_are_stored_by_heading_unit_and_period(event, party, lines):
    make_approved_price(event, "61.23456")
    schedule = store_schedule(event=event, party=party, lines=lines)
    schedule.refresh_from_db()

    assert (schedule.avoidable_cost, schedule.volume_value) == (9050, Decimal("-2480.00"))
    assert [amount for _, amount in schedule.headings] == [9000, 0, 750, 0, 500, -1200]
    units = [(unit.code, unit.net, unit.largest_volume_mwh) for unit in schedule.units.all()]
    assert units == [("T_EXAM-1", 10780, Decimal("140.5")), ("T_EXAM-2", 750, 0)]
    assert [each.net for each in schedule.periods.all()] == [Decimal("4126.54"), Decimal("7403.46")]
    assert (schedule.provisional, schedule.problems) == (False, [])
    assert read_lines(schedule) == lines


def test_the_digest_follows_the_figures_and_not_their_order_or_price(event, party, lines):
    def digest(lines):
        return store_schedule(event=event, party=party, lines=lines).digest

    unpriced = digest(lines)
    make_approved_price(event)
    assert digest(reversed(lines)) == unpriced
    assert digest([*lines[:3], lines[3]._replace(fuel=Decimal("0.01"))]) != unpriced


def test_writing_a_unit_at_a_time_comes_to_the_same_as_writing_all(event, party, lines):
    make_approved_price(event)
    schedule = start_schedule(event=event, party=party)
    replace_lines(schedule, lines[2:], only_unit="T_EXAM-2")
    assert schedule.problems[0].startswith("T_EXAM-1 has no figures for 2 instructed periods.")

    replace_lines(schedule, lines[:2], only_unit="T_EXAM-1")
    whole = store_schedule(event=event, party=party, lines=lines)
    assert (schedule.digest, schedule.net, schedule.problems) == (whole.digest, whole.net, [])


def test_a_committee_schedule_follows_the_price_until_it_is_determined(event, party, lines):
    make_provisional_price(event, "50")
    working = store_schedule(event=event, party=party, lines=lines)
    at = event.ends_at + timedelta(days=1)
    determined = store_schedule(event=event, party=party, lines=lines, determined_at=at)

    make_approved_price(event, "60")
    for schedule in (working, determined):
        schedule.refresh_from_db()
    assert up_to_date(working).volume_value == -2430
    assert up_to_date(determined).volume_value == -2025
    with pytest.raises(Refused, match="part of a determination"):
        replace_lines(determined, [])


def test_clearing_a_unit_takes_it_out_of_each_periods_total(event, party, lines):
    make_approved_price(event, "60")
    schedule = replace_lines(start_schedule(event=event, party=party), lines[:3])
    replace_lines(schedule, [], only_unit="T_EXAM-1")

    assert [(each.line_count, each.net) for each in schedule.periods.all()] == [(1, 750)]


def test_a_fraction_of_a_penny_is_never_rounded_away_in_storage(event, party, lines):
    with pytest.raises(Inexact):
        store_schedule(event=event, party=party, lines=[lines[0]._replace(fuel=Decimal("0.001"))])
