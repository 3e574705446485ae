from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

import pytest

from p232site.core.errors import Refused
from p232site.core.periods import periods_touched
from pricing.reference.readers import Prices
from pricing.rules.access import intertrips
from pricing.rules.access.mechanisms import Loss, Market, Mechanism, estimate
from pricing.rules.access.outage import Outage, affected_mw

RPI = {
    date(2005, 3, 1): Decimal(100),
    date(2023, 3, 1): Decimal(200),
    date(2024, 3, 1): Decimal(210),
}


def outage(start, end):
    return Outage(datetime.fromisoformat(start), datetime.fromisoformat(end))


YEAR = list(periods_touched(*vars(outage("2024-01-01T00:00Z", "2025-01-01T00:00Z")).values()))
MARKET = Market(
    system_prices=dict.fromkeys(YEAR, Prices(Decimal(80), Decimal(100))),
    market_index=dict.fromkeys(YEAR, Fraction(50)),
    rpi=RPI,
)
THREE_DAYS = outage("2024-02-06T00:01Z", "2024-02-08T06:00Z")


def work_out(mechanism, *outages, market=MARKET, **facts):
    """100 MW, at a daily rate of £10 a MW."""
    facts = {"own_tariff": Decimal(3650), "average_tariff": Decimal(1000)} | facts
    return estimate(mechanism, Loss(outages, facts.pop("mw", Decimal(100)), **facts), market)


def test_unaffected_units_come_off_the_site_but_not_off_an_interconnector():
    assert affected_mw(Decimal(1000), Decimal(600)) == 400
    assert affected_mw(Decimal(1000), Decimal(1200)) == 0
    assert affected_mw(Decimal(1000), Decimal(600), interconnector=True) == 1000


def test_a_planned_outage_pays_for_each_day_touched_but_not_the_one_it_ends_at():
    result = work_out(Mechanism.PLANNED, outage("2024-06-03T23:50+01:00", "2024-06-05T00:00+01:00"))
    assert [line.day.day for line in result.lines] == [3, 4]
    assert result.total == 2000


def test_deenergisation_pays_the_buy_price_up_to_gate_closure_then_the_index_then_days():
    result = work_out(Mechanism.DEENERGISATION, THREE_DAYS)
    assert [line.rate for line in result.lines] == [100] * 3 + [50] * 45 + [10] * 2
    assert result.total == 3 * 5000 + 45 * 2500 + 2 * 1000


@pytest.mark.parametrize(
    ("start", "end", "last_period", "days"),
    [
        ("2024-03-30T23:40Z", "2024-04-01T00:30+01:00", (date(2024, 4, 1), 1), []),
        ("2024-03-30T23:40Z", "2024-04-01T09:00+01:00", (date(2024, 4, 1), 1), [1]),
        ("2024-10-27T00:10+01:00", "2024-10-28T09:00Z", (date(2024, 10, 27), 48), [27, 28]),
    ],
)
def test_the_first_day_is_24_elapsed_hours_across_a_clock_change(start, end, last_period, days):
    lines = work_out(Mechanism.UNPLANNED, outage(start, end)).lines
    assert (lines[47].day, lines[47].period) == last_period
    assert [line.day.day for line in lines[48:]] == days


def test_only_the_first_interruption_in_a_day_is_paid_for_that_day():
    first = outage("2024-02-06T09:00Z", "2024-02-06T10:00Z")
    second = outage("2024-02-06T22:00Z", "2024-02-07T00:20Z")
    result = work_out(Mechanism.UNPLANNED, second, first)
    assert [(line.day.day, line.period) for line in result.lines] == [(6, 19), (6, 20), (7, 1)]
    assert "not paid for on 6 February 2024" in result.notes[0]


def test_a_period_with_no_volume_needs_a_price_from_the_user():
    hour = outage("2024-02-06T09:00Z", "2024-02-06T10:00Z")
    market = Market(market_index={(date(2024, 2, 6), 19): Fraction(50)})
    with pytest.raises(Refused, match="no Market Index Price for 6 February 2024 period 20"):
        work_out(Mechanism.UNPLANNED, hour, market=market)

    result = work_out(Mechanism.UNPLANNED, hour, market=market, no_volume_price=Decimal(70))
    assert [(line.basis, line.amount) for line in result.lines] == [
        ("Market Index Price", 2500),
        ("The price you gave", 3500),
    ]


@pytest.mark.parametrize(("bid", "total"), [(None, 0), (Decimal(-60), 9000), (Decimal(20), -3000)])
def test_an_emergency_instruction_is_an_accepted_bid_up_to_gate_closure(bid, total):
    result = work_out(Mechanism.EMERGENCY_INSTRUCTION, THREE_DAYS, bid_price=bid)
    assert [line.period for line in result.lines] == [1, 2, 3]
    assert result.total == total


CAPABILITY, TRIP, RESTRICTED = Fraction("1.72") * 2 * 108, 400_000 * 2 * 2, 2 * 40 * 10


@pytest.mark.parametrize(
    ("categories", "payments"),
    [
        ({1}, [0, 0, 0]),
        ({2}, [CAPABILITY, TRIP, RESTRICTED]),
        ({3}, [0, 0, RESTRICTED]),
        ({4}, [CAPABILITY, TRIP, RESTRICTED]),
        ({2, 4}, [CAPABILITY, TRIP, RESTRICTED]),
    ],
)
def test_each_intertrip_category_gets_its_own_payments(categories, payments):
    facts = {"categories": frozenset(categories), "units": 2, "restricted_mw": Decimal(40)}
    lines = work_out(Mechanism.INTERTRIP, THREE_DAYS, **facts).lines
    kinds = [intertrips.CAPABILITY, intertrips.TRIP, intertrips.RESTRICTED_EXPORT]
    assert [sum(line.amount for line in lines if line.basis == kind) for kind in kinds] == payments


def test_intertrip_rates_are_indexed_from_each_first_of_april():
    assert intertrips.indexation(date(2024, 3, 31), RPI) == 2
    assert intertrips.indexation(date(2024, 4, 1), RPI) == Fraction("2.1")
    with pytest.raises(Refused, match="no Retail Prices Index for March 2025"):
        intertrips.indexation(date(2025, 4, 1), RPI)


def test_a_commercial_intertrip_pays_its_own_terms():
    terms = {"trip_fee": Decimal(5000), "energy_price": Decimal(30)}
    assert work_out(Mechanism.COMMERCIAL_INTERTRIP, THREE_DAYS, **terms).total == 5000 + 108 * 1500


@pytest.mark.parametrize(("cost", "total"), [(-1000, 8000), (-10_000, 0)])
def test_black_start_pays_a_less_b_and_never_below_zero(cost, total):
    hour = outage("2024-06-03T09:00Z", "2024-06-03T10:00Z")
    assert work_out(Mechanism.BLACK_START, hour, avoidable_cost=Decimal(cost)).total == total


@pytest.mark.parametrize(
    ("mechanism", "cause"),
    [
        (Mechanism.PLANNED, "own yearly tariff"),
        (Mechanism.DEENERGISATION, "no System Buy Price for 6 February 2024 period 1"),
        (Mechanism.INTERTRIP, "category"),
        (Mechanism.COMMERCIAL_INTERTRIP, "from your contract"),
        (Mechanism.BLACK_START, "Avoidable Costs"),
    ],
)
def test_a_mechanism_names_what_it_lacks(mechanism, cause):
    with pytest.raises(Refused, match=cause):
        work_out(mechanism, THREE_DAYS, market=Market(), own_tariff=None)


def test_impossible_outages_are_refused():
    with pytest.raises(Refused, match="must come back after it was lost"):
        outage("2024-02-06T09:00Z", "2024-02-06T09:00Z")
    with pytest.raises(Refused, match="overlaps"):
        Loss((THREE_DAYS, outage("2024-02-07T09:00Z", "2024-02-09T09:00Z")), Decimal(1))
