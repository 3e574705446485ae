from datetime import date, timedelta
from decimal import Decimal

import pytest

from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod
from pricing.reference.readers import Prices
from pricing.rules.single_price import (
    Average,
    Method,
    choose_days,
    price_numbers,
    single_price,
    take_samples,
)

# Period 34 on each day of September 2008, from Appendix 5 of Elexon's P232 consultation.
APPENDIX_5 = """
117.6 125.76 182.35 282.49 140.19 141.66 118.13 82.38 164.72 70.73 162.46 109.74 110.31 94.3 107.62
235.12 210.83 119.49 78.39 70.95 67.98 218.08 94.65 84.67 79.52 87.77 55.48 58.04 69.17 70.17
"""


def samples(*values):
    return [Prices(Decimal(value), Decimal(value)) for value in values]


def test_the_consultations_own_figures_give_its_price():
    window = choose_days(date(2008, 10, 1), 30, excluded=())
    september = [SettlementPeriod(date(2008, 9, day), 34) for day in range(1, 31)]
    prices = dict(zip(september, samples(*APPENDIX_5.split()), strict=True))
    [taken] = take_samples({34: window[34]}, prices)
    assert str(single_price(taken, Method())) == "120.35833"


@pytest.mark.parametrize(
    ("sell", "buy", "price"),
    [("40", "70", "55.00000"), ("0", "0.00001", "0.00001"), ("0", "-0.00001", "-0.00001")],
)
def test_sell_and_buy_count_equally_and_a_half_rounds_away_from_zero(sell, buy, price):
    assert str(single_price([Prices(Decimal(sell), Decimal(buy))], Method())) == price


def test_other_averages_resist_a_spike():
    taken = samples(-500, 1, 2, 3, 4, 6, 7, 8, 17, 4000)
    prices = [single_price(taken, Method(average)) for average in Average]
    assert prices == [Decimal("354.8"), 5, 6]


def test_a_trim_drops_whole_days_rounding_down():
    assert single_price(samples(*[1] * 8, 10), Method(Average.TRIMMED)) == 2
    assert single_price(samples(0, 2, 4, 90), Method(Average.TRIMMED, trim_percent=50)) == 3


def test_a_multiplier_is_applied_before_the_one_rounding():
    assert single_price(samples(0, 0, 1), Method(multiplier=Decimal(3))) == 1


def test_each_period_number_walks_back_until_it_has_its_days():
    first = date(2024, 4, 3)
    window = choose_days(first, 3, excluded={(date(2024, 4, 1), 34), (date(2024, 3, 29), 34)})
    assert [(first - day).days for day in window[33]] == [1, 2, 4]  # the clocks changed on the 31st
    assert [(first - day).days for day in window[34]] == [1, 4, 6]


def test_a_short_day_skips_prices_three_and_four_and_a_long_day_repeats_them():
    assert list(price_numbers(date(2024, 3, 31))) == [1, 2, *range(5, 49)]
    assert list(price_numbers(date(2024, 10, 27))) == [1, 2, 3, 4, 3, 4, *range(5, 49)]


def test_a_missing_price_is_named_and_never_skipped():
    days = [date(2024, 6, 1) - timedelta(days=back) for back in range(3)]
    prices = {SettlementPeriod(day, 7): samples(50)[0] for day in days[::2]}
    with pytest.raises(Refused, match=r"no system price for 31 May 2024 period 7 \(2024-05-31\)\."):
        take_samples({7: days}, prices)


@pytest.mark.parametrize("details", [{"days": 0}, {"days": 367}, {"multiplier": Decimal(0)}])
def test_a_method_that_means_nothing_is_refused(details):
    with pytest.raises(Refused, match="must be"):
        Method(**details)
