from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest

from p232site.core.errors import Refused
from p232site.files.tables import csv_bytes
from p232site.market.actions.events import record_normal_operation
from p232site.market.actions.suspension import record_readings, record_suspension
from p232site.market.documents import read_readings
from p232site.market.models import Event
from p232site.market.rules.threshold import Cause, Reading, find_threshold, unmonitored_spans
from tests.support.events import demand_rows, event_secretary, instruct, make_event
from tests.support.people import make_party, make_unit

BEGAN = datetime(2024, 10, 26, 21, 10, tzinfo=UTC)  # the clocks go back within four hours
HOUR = timedelta(hours=1)


def reading(hours, demand=None, forecast="1000"):
    return Reading(BEGAN + hours * HOUR, Decimal(forecast), demand and Decimal(demand))


@pytest.mark.parametrize(
    ("readings", "hours", "cause"),
    [
        ([reading(1, "950.001"), reading(2, "950"), reading(3, "1"), reading(9)], 2, Cause.DEMAND),
        ([reading(1, "0"), reading(9)], 1, Cause.DEMAND),
        ([reading(-1, "10"), reading(1, "999"), reading(9)], 9, Cause.FORECAST),
        ([reading(1, "999"), reading(73, "10"), reading(80)], 72, Cause.TIME),
        ([], 72, Cause.TIME),
    ],
)
def test_the_threshold_is_met_by_the_first_of_its_three_causes(readings, hours, cause):
    assert find_threshold(BEGAN, readings) == (BEGAN + hours * HOUR, cause)


def test_gaps_in_monitoring_are_found():
    readings = [reading(0.25, "999"), reading(0.5), reading(0.75, "999")]
    assert unmonitored_spans(BEGAN, BEGAN + HOUR, readings) == [(readings[0].at, readings[2].at)]


@pytest.fixture
def event(db):
    event = make_event(Event.Kind.PARTIAL_SHUTDOWN, BEGAN)
    record_readings(readings=demand_rows(BEGAN, low_after=4 * HOUR), **acting(event, 12))
    return event


def acting(event, hours):
    return {"event_id": event.pk, "by": event_secretary(), "now": BEGAN + hours * HOUR}


def test_suspension_starts_with_the_period_holding_the_reading_and_instructions_follow(event):
    [instruction] = instruct(event, make_unit(make_party()), ends_at=BEGAN + 5 * HOUR)
    assert instruction.qualifying_periods() == []

    event = record_suspension(met_at=BEGAN + 4 * HOUR, **acting(event, 12))

    assert event.first_suspended_period == (date(2024, 10, 27), 5)  # the second 01:00
    assert [period.number for period in event.instructions.get().qualifying_periods()] == [5, 6, 7]
    assert "01:10 GMT, when demand was at or below 95%" in event.notices.first().text
    with pytest.raises(Refused, match="already recorded"):
        record_suspension(met_at=BEGAN + 4 * HOUR, **acting(event, 12))


def test_a_suspension_is_not_recorded_early_or_on_readings_since_replaced(event):
    with pytest.raises(Refused, match="has not been met"):
        record_suspension(met_at=BEGAN + 4 * HOUR, **acting(event, 3))
    record_readings(readings=demand_rows(BEGAN, low_after=5 * HOUR), **acting(event, 12))
    with pytest.raises(Refused, match="The readings have changed"):
        record_suspension(met_at=BEGAN + 4 * HOUR, **acting(event, 12))


def test_the_event_can_end_unsuspended_only_before_the_threshold(event):
    with pytest.raises(Refused, match="Threshold was met first"):
        record_normal_operation(returned_at=BEGAN + 5 * HOUR, **acting(event, 12))
    ended = record_normal_operation(returned_at=BEGAN + 3 * HOUR, **acting(event, 12))
    assert ended.suspended_from is None


def test_readings_for_other_days_do_not_replace_the_right_ones(event):
    with pytest.raises(Refused, match="no forecast for any time since the shutdown began"):
        record_readings(readings=[reading(-30, "900")], **acting(event, 12))
    assert event.demand_readings.count() == 49


def test_each_wrong_row_of_readings_is_named():
    rows = [
        ("27/10/2024 00:15", 1000, 990),
        ("27/10/2024 00:15", 1000, 900),
        ("27/10/2024 01:15", 1000, 990),
        ("27/10/2024 01:30 BST", None, 990),
        ("27/10/2024 09:00", 1000, 990),
    ]
    with pytest.raises(Refused) as refusal:
        read_readings(csv_bytes(["Time", "Forecast", "Demand"], rows), BEGAN + 6 * HOUR)
    causes = ["other figures above", "happens twice", "no forecast", "not yet come"]
    for row, (problem, cause) in enumerate(zip(refusal.value.problems, causes, strict=True), 3):
        assert f"row {row}" in problem
        assert cause in problem
