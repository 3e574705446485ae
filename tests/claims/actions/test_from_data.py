from decimal import Decimal

import pytest

from claims.actions.schedule import fill_from_data, save_schedule
from claims.queries.checks import warnings_on
from claims.schedules.queries.stored_lines import read_lines
from claims.schedules.rules.rates import Method
from p232site.core.errors import Refused
from pricing.rules.volumes import Baseline
from tests.support.reference import publish
from tests.support.schedules import lines_for


def test_rates_turn_each_periods_output_into_costs(draft, editor):
    publish(draft.event, "T_EXAM-1", metered=["-0.4", "10.005", "20"])
    publish(draft.event, "T_EXAM-2", metered=["5"])
    method = Method(Baseline.ZERO, Decimal(101), Decimal("600.01"), Decimal(5000))
    schedule = fill_from_data(method=method, **editor)
    assert [(str(x.fuel), x.standby, x.other) for x in read_lines(schedule)] == [
        ("0.00", Decimal("300.01"), 0),
        ("1010.51", 0, 5000),
        ("2020.00", 0, 0),
        ("505.00", 0, 5000),
    ]
    assert schedule.units.get(code="T_EXAM-2").missing_count == 2
    draft.refresh_from_db()
    assert "metered volumes (SF) less zero; fuel is £101 for each MWh" in draft.method[0]


def test_the_notified_baseline_is_recorded_and_other_costs_stay(draft, editor):
    save_schedule(lines=lines_for(draft, electricity="7"), **editor)
    publish(draft.event, "T_EXAM-1", metered=[1, 2, 3], notified=[5, 5])
    schedule = fill_from_data(method=Method(Baseline.NOTIFIED, bm_unit="T_EXAM-1"), **editor)
    assert [line.volume_mwh for line in read_lines(schedule)] == [-4, -3, 10, 10, 10, 10]
    draft.refresh_from_db()
    assert (schedule.electricity, draft.baseline) == (42, "notified")
    assert [check.topic for check in warnings_on(draft)] == ["Fuel on an import"]


def test_with_no_data_nothing_is_filled_in(editor):
    with pytest.raises(Refused, match="has not loaded those volumes"):
        fill_from_data(method=Method(Baseline.ZERO), **editor)


def test_a_difference_from_the_meter_is_named_as_soon_as_the_data_is_loaded(draft, editor):
    save_schedule(lines=lines_for(draft), **editor)
    draft.refresh_from_db()
    assert warnings_on(draft) == []
    publish(draft.event, "T_EXAM-1", metered=["10.4", 30, 10])
    [check] = warnings_on(draft)
    assert "T_EXAM-1 differs from metered in 1 period, and claims 20.000 MWh less" in check.sentence
    assert check.at_stake == 1200
