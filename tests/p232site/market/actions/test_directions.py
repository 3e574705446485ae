from datetime import UTC, date, datetime, timedelta

import pytest

from p232site.core.errors import Refused
from p232site.core.periods import periods_touched
from p232site.market.actions.directions import add_directed_units, end_direction, remove_direction
from p232site.market.models import Direction, Event
from tests.support.claims import make_fuel_draft
from tests.support.events import (
    event_secretary,
    make_direction,
    make_event,
    make_fuel_security,
    make_shutdown,
)
from tests.support.people import make_party, make_unit

BEGAN = datetime(2024, 1, 8, 12, tzinfo=UTC)
HOUR = timedelta(hours=1)
Kind = Direction.Kind


@pytest.fixture
def event(db):
    return make_event(Event.Kind.FUEL_SECURITY, BEGAN)


def end(direction, *, notice, at):
    return end_direction(
        direction_id=direction.pk,
        notice_given_at=BEGAN + notice * HOUR,
        ends_at=BEGAN + at * HOUR,
        by=event_secretary(),
        now=BEGAN + notice * HOUR,
    )


@pytest.mark.parametrize(("minutes", "first", "last"), [(0, 27, 30), (1, 28, 31), (29, 28, 31)])
def test_a_direction_takes_the_periods_whose_gate_closure_falls_in_its_span(minutes, first, last):
    start = BEGAN + timedelta(minutes=minutes)
    direction = Direction(starts_at=start, ends_at=start + 2 * HOUR)
    taken = [p for p in periods_touched(BEGAN, BEGAN + 9 * HOUR) if direction.applies_to(p)]
    assert taken == [(date(2024, 1, 8), number) for number in range(first, last + 1)]
    assert (direction.first_period, direction.last_period) == (taken[0], taken[-1])


def test_the_single_price_ends_on_48_hours_notice_and_can_recur(event):
    first = make_direction(event, kind=Kind.SINGLE_PRICE)
    with pytest.raises(Refused, match="cannot be before 10 January 2024 at 13:00"):
        end(first, notice=1, at=48.99)
    with pytest.raises(Refused, match="already applies the single price"):
        make_direction(event, kind=Kind.SINGLE_PRICE, given_at=BEGAN + 60 * HOUR)
    end(first, notice=1, at=49)
    make_direction(event, kind=Kind.SINGLE_PRICE, given_at=BEGAN + 49 * HOUR)
    with pytest.raises(Refused, match="already applies the single price"):
        end(first, notice=2, at=50)
    with pytest.raises(Refused, match="had already ended"):
        end(first, notice=49, at=200)


@pytest.mark.parametrize(
    ("details", "cause"),
    [
        ({"kind": Kind.SINGLE_PRICE, "starts_at": BEGAN - HOUR}, "before it was given"),
        ({"kind": Kind.PRICE_LIMITS, "ends_at": BEGAN + HOUR}, "48 hours"),
        ({"kind": Kind.CREDIT_PRICE}, "give its end"),
        ({"kind": Kind.CREDIT_PRICE, "ends_at": BEGAN}, "must end after"),
        ({"kind": Kind.GENERATOR}, "Name the BM Units"),
    ],
)
def test_a_direction_that_the_code_does_not_allow_is_refused(event, details, cause):
    with pytest.raises(Refused, match=cause):
        make_direction(event, given_at=BEGAN, **details)


def test_a_shutdown_has_no_directions(db):
    with pytest.raises(Refused, match="belong to a Fuel Security event"):
        make_direction(make_shutdown(), kind=Kind.SINGLE_PRICE)


def test_market_directions_are_copied_to_parties_but_one_to_generators_is_not(event):
    unit = make_unit(make_party())
    words = make_direction(event, unit).text
    assert words not in event.notices.get(title__startswith="Direction").text
    limits = make_direction(event, kind=Kind.PRICE_LIMITS)
    assert words in event.notices.get(title=f"Direction {limits} given").text


def test_units_can_be_added_and_a_direction_removed_until_someone_claims_under_it(db):
    units = [make_unit(make_party()) for _ in range(2)]
    direction = make_fuel_security(units[0])
    mistake = make_direction(direction.event, units[0])
    acting = {"by": event_secretary(), "now": direction.event.ends_at}
    [added] = add_directed_units(direction_id=direction.pk, bm_units=units, **acting)
    assert added.bm_unit == units[1]

    remove_direction(direction_id=mistake.pk, reason="Recorded twice.", **acting)
    make_fuel_draft(direction)
    with pytest.raises(Refused, match="cannot be removed"):
        remove_direction(direction_id=direction.pk, reason="Wrong.", **acting)
    assert [each.direction for each in direction.event.instructions.all()] == [direction] * 2
