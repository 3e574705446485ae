"""VOLUME-4: a rate stays with its unit and heading until a figure is typed over it."""

from decimal import Decimal

import pytest

from claims.actions.schedule import (
    add_lines,
    fill_from_data,
    lines_by_period,
    open_with_volumes,
    save_methods,
    save_periods,
    save_schedule,
    spread_figures,
)
from claims.schedules.queries.stored_lines import read_lines
from claims.schedules.rules.rates import Method
from pricing.rules.volumes import Baseline
from tests.support.reference import publish
from tests.support.schedules import lines_for

ONE, TWO = "T_EXAM-1", "T_EXAM-2"


@pytest.fixture
def rated(draft, editor):
    """Both units at £100 a MWh, and £5,000 a start."""
    publish(draft.event, ONE, metered=[10, 20, 30], notified=[25, 25, -5])
    publish(draft.event, TWO, metered=[1, 2, 3])
    fill_from_data(method=Method(Baseline.ZERO, Decimal(100), None, Decimal(5000)), **editor)
    draft.refresh_from_db()
    return draft


def figures(claim, heading, unit=ONE):
    claim.refresh_from_db()
    return [getattr(line, heading) for line in read_lines(claim.schedule, only_unit=unit)]


def type_in(claim, editor, at, **typed):
    claim.refresh_from_db()
    period, line = sorted(lines_by_period(claim.schedule, ONE).items())[at]
    lines = {period: line._replace(**{name: Decimal(each) for name, each in typed.items()})}
    save_periods(bm_unit=ONE, day=period.day, lines=lines, **editor)


def test_a_rate_given_three_times_is_described_once(rated, editor):
    for rate in (12000, 1200, 120):
        fill_from_data(method=Method(per_mwh=Decimal(rate)), **editor)
    assert figures(rated, "fuel") == [1200, 2400, 3600]
    assert rated.method == [
        "For every unit, volumes started as Elexon’s metered volumes (SF) less zero; fuel is £120 "
        "for each MWh exported; other operating costs are £5,000.00 for each start."
    ]


def test_fuel_follows_volumes_that_are_filled_again(rated, editor):
    publish(rated.event, ONE, metered=[11, 21, 31], run="R1")
    fill_from_data(method=Method(Baseline.ZERO), **editor)
    assert figures(rated, "fuel") == [1100, 2100, 3100]


def test_fuel_follows_volumes_however_they_are_entered(rated, editor):
    type_in(rated, editor, 0, volume_mwh=15)
    assert figures(rated, "fuel") == [1500, 2000, 3000]

    doubled = [line._replace(volume_mwh=Decimal(4)) for line in read_lines(rated.schedule)[3:]]
    add_lines(lines=doubled, overwrite=True, **editor)
    assert figures(rated, "fuel", TWO) == [400, 400, 400]

    first, *_, last = sorted(lines_by_period(rated.schedule, ONE))
    totals = {"volume_mwh": Decimal(9)}
    spread_figures(bm_unit=ONE, first=first, last=last, totals=totals, **editor)
    assert figures(rated, "fuel") == [300, 300, 300]


def test_typing_over_a_figure_ends_only_that_units_rate_for_that_heading(rated, editor):
    type_in(rated, editor, 0, fuel=999)
    type_in(rated, editor, 1, volume_mwh=50)
    assert figures(rated, "fuel") == [999, 2000, 3000]
    assert {unit: list(rates) for unit, rates in rated.schedule.rates.items()} == {
        ONE: ["other"],
        TWO: list(rated.schedule.rates[TWO]),
    }
    assert [("fuel is" in step, step[:12]) for step in rated.method[:2]] == [
        (False, f"For {ONE}"),
        (True, f"For {TWO}"),
    ]


def test_less_export_than_the_baseline_is_a_saving_and_an_import_is_no_export(rated, editor):
    fill_from_data(method=Method(Baseline.NOTIFIED, bm_unit=ONE), **editor)
    assert figures(rated, "volume_mwh") == [-15, -5, 35]
    assert (figures(rated, "fuel"), figures(rated, "savings")) == ([0, 0, 3000], [1500, 500, 0])

    type_in(rated, editor, 0, volume_mwh=5)
    type_in(rated, editor, 1, volume_mwh=-40)  # It would have exported 25, and imported 15.
    type_in(rated, editor, 2, savings=7)
    assert (figures(rated, "fuel"), figures(rated, "savings")) == ([500, 0, 3000], [0, 2500, 7])

    fill_from_data(method=Method(Baseline.ZERO, bm_unit=ONE), **editor)
    assert (figures(rated, "fuel"), figures(rated, "savings")) == ([1000, 2000, 3000], [0, 0, 7])


def test_typing_over_a_saving_of_fuel_ends_the_fuel_rate(rated, editor):
    fill_from_data(method=Method(Baseline.NOTIFIED, bm_unit=ONE), **editor)
    type_in(rated, editor, 0, savings=0)
    assert figures(rated, "savings") == [0, 500, 0]
    assert "fuel" not in rated.schedule.rates_of(ONE)


def test_a_rate_taken_away_takes_its_costs_with_it(rated, editor):
    save_methods(methods={ONE: Method(per_mwh=Decimal(100))}, **editor)
    assert (figures(rated, "other"), figures(rated, "other", TWO)) == ([0, 0, 0], [5000, 0, 0])


def test_a_whole_new_schedule_ends_every_rate(rated, editor):
    save_schedule(lines=lines_for(rated), **editor)
    type_in(rated, editor, 0, volume_mwh=15)
    assert figures(rated, "fuel") == [1000, 1000, 1000]
    assert rated.method == ["Figures were entered period by period."]


def test_only_an_untouched_schedule_opens_with_elexons_volumes(draft, editor):
    open_with_volumes(**editor)
    assert figures(draft, "volume_mwh") == []
    publish(draft.event, ONE, metered=[10, 20, 30])
    open_with_volumes(**editor)
    type_in(draft, editor, 0, volume_mwh=15)
    open_with_volumes(**editor)
    assert figures(draft, "volume_mwh") == [15, 20, 30]
