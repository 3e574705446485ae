"""How much the Panel may trim from the days behind a price (PRICE-5)."""

import pytest

from p232site.core.errors import Refused
from pricing.rules.single_price import Average, Method


@pytest.mark.parametrize("percent", [-1, 0, 100, 101])
def test_a_trim_of_nothing_or_of_every_day_is_refused(percent):
    with pytest.raises(Refused, match=f"from 1 to 99 per cent, not {percent}"):
        Method(Average.TRIMMED, trim_percent=percent)


@pytest.mark.parametrize("percent", [1, 99])
def test_any_trim_between_those_is_accepted(percent):
    method = Method(Average.TRIMMED, trim_percent=percent)
    assert str(method) == f"{percent}% trimmed mean of 30 days"
