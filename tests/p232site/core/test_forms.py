from datetime import UTC, date, datetime

import pytest
from django.core.exceptions import ValidationError

from p232site.core.forms import DateField, MomentField, MoneyField


@pytest.mark.parametrize(
    ("typed", "amount"),
    [
        ("£1,234.50", "1234.50"),
        ("(200)", "-200.00"),
        ("(£200)", "-200.00"),
        ("−£5", "-5.00"),
        ("£-5", "-5.00"),
        (" 1,000,000 ", "1000000.00"),
        (".5", "0.50"),
    ],
)
def test_amounts_are_read_as_people_type_them(typed, amount):
    assert str(MoneyField().clean(typed)) == amount


@pytest.mark.parametrize("typed", ["1,23", "0,500", "1.234", "NaN", "1e5", "--5", "(5", "9" * 40])
def test_a_doubtful_amount_is_refused(typed):
    with pytest.raises(ValidationError):
        MoneyField().clean(typed)


@pytest.mark.parametrize(
    "typed", ["3/4/26", "03.04.2026", "3rd April 2026", "3-Apr-26", "2026-04-03"]
)
def test_dates_are_day_first(typed):
    assert DateField().clean(typed) == date(2026, 4, 3)


@pytest.mark.parametrize(
    ("typed", "instant"),
    [
        ("9/8/2019 16:52", datetime(2019, 8, 9, 15, 52, tzinfo=UTC)),
        ("9 August 2019 at 4.52pm", datetime(2019, 8, 9, 15, 52, tzinfo=UTC)),
        ("27/10/2024 01:30 BST", datetime(2024, 10, 27, 0, 30, tzinfo=UTC)),
        ("27/10/2024 01:30 GMT", datetime(2024, 10, 27, 1, 30, tzinfo=UTC)),
    ],
)
def test_times_are_london_times_and_read_back_as_shown(typed, instant):
    field = MomentField()
    assert field.clean(typed) == instant
    assert field.clean(field.prepare_value(instant)) == instant


@pytest.mark.parametrize(
    ("typed", "cause"),
    [("27/10/2024 01:30", "happens twice"), ("31/3/2024 01:30", "does not exist")],
)
def test_a_clock_change_is_never_guessed_at(typed, cause):
    with pytest.raises(ValidationError, match=cause):
        MomentField().clean(typed)
