"""Events from start to finish, in a browser."""

import csv
from datetime import UTC, date, datetime, timedelta

import pytest
import time_machine
from playwright.sync_api import expect

from p232site.accounts.models import Role
from p232site.market.models import Event
from tests.support import event_steps as steps
from tests.support.browser import assert_accessible, download, follow, press
from tests.support.claims import make_lodged
from tests.support.events import demand_rows, event_secretary, load_system_prices
from tests.support.people import make_party, make_unit, make_user


@pytest.fixture
def clock():
    with time_machine.travel(datetime(2024, 1, 8, 12, tzinfo=UTC)) as traveller:
        yield traveller


def prices_on(page, day):
    rows = csv.DictReader(download(page, f"CSV for {day}").decode().splitlines())
    return {int(row["Settlement Period"]): row["System Buy Price"] for row in rows}


def test_a_fuel_security_event_takes_a_directed_price_and_then_its_revision(browse, clock):
    make_unit(make_party(), "T_EXAM-1")
    load_system_prices(date(2024, 1, 8))  # period n averages n + 5
    office, authority = browse(event_secretary()), browse(make_user(Role.AUTHORITY))

    def approve():
        authority.goto("/console/")
        follow(authority, "Record the Authority's approval of the price")
        steps.approve_price(authority, day="8/1/2024")

    steps.record_event(
        office, name="Fuel shortage", kind="Fuel Security event", began="8/1/2024 00:00"
    )
    generators = {"given": "5/1/2024 09:00", "start": "8/1/2024 00:00", "units": "T_EXAM-1"}
    steps.record_direction(
        office, "Direction to Generators (G5.2.1)", reference="EX/1", **generators
    )
    single = {"given": "8/1/2024 09:00", "start": "8/1/2024 10:10"}
    steps.record_direction(office, "Single imbalance price (G4.2)", reference="EX/2", **single)
    expect(office.get_by_text("From 8 January 2024 period 24")).to_be_visible()
    assert_accessible(office)

    steps.open_tab(office, "Price")
    follow(office, "Compare methods")
    steps.submit(office, "Redraw the chart", {"Credit Assessment Price": "45"})
    expect(office.get_by_role("row", name="Credit Assessment Price 45.00")).to_be_visible()
    assert_accessible(office)
    follow(office, "Use this method : Mean of 30 days")
    press(office, "Work out the price")
    steps.choose_price(office, day="8/1/2024")
    approve()

    clock.move_to(datetime(2024, 1, 8, 12, 20, tzinfo=UTC))  # in period 25
    steps.derive_price(office, {"Multiplier": "2"})
    steps.choose_price(office, day="8/1/2024")
    approve()
    steps.open_tab(office, "Directions")
    follow(office, "Record its end")
    ending = {
        "When the notice was given": "8/1/2024 12:15",
        "When the direction ends": "10/1/2024 12:15",
    }
    steps.submit(office, "Record the end", ending)

    visitor = browse(width=375)
    visitor.goto("/events/")
    follow(visitor, "Fuel shortage")
    expect(visitor.get_by_text("Single Imbalance Price revised")).to_be_visible()
    expect(visitor.get_by_text("The words of EX/2.")).to_be_visible()
    assert "The words of EX/1." not in visitor.content()
    assert_accessible(visitor)
    follow(visitor, "Single Imbalance Price for this event")
    assert_accessible(visitor)
    revised = {n: f"{2 * (n + 5)}.00000" for n in range(1, 49)}
    first_day = {24: "29.00000", 25: "30.00000"} | {n: revised[n] for n in range(26, 49)}
    assert prices_on(visitor, "8 January 2024") == first_day
    assert prices_on(visitor, "10 January 2024") == {n: revised[n] for n in range(1, 28)}
    follow(visitor, "Mean of 30 days")
    assert_accessible(visitor)
    follow(visitor, "29.00000")
    expect(visitor.get_by_role("heading", name="The 60 values behind it")).to_be_visible()


def test_a_partial_shutdown_is_suspended_on_its_readings_and_later_corrected(browse):
    party, began = make_party(), datetime(2024, 10, 26, 21, 10, tzinfo=UTC)
    make_unit(party, "T_EXAM-1")
    office = browse(event_secretary())
    steps.record_event(
        office, name="Northern shutdown", kind="Partial Shutdown", began="26/10/2024 22:10"
    )
    steps.suspend_on_readings(office, demand_rows(began, low_after=timedelta(hours=4), hours=6))
    expect(office.get_by_text("That falls in 27 October 2024 period 5")).to_be_visible()
    assert_accessible(office)
    steps.record_resumption(office, day="27/10/2024", period=9)
    steps.record_instruction(office, "T_EXAM-1", start="27/10/2024 00:00", until="27/10/2024 04:00")
    expect(office.get_by_text("Counts in part")).to_be_visible()
    claim = make_lodged(Event.objects.get(), party)

    steps.open_tab(office, "Dates")
    follow(office, "Correct the event")
    answers = {"When it ends": "28/10/2024 00:30", "Reason": "The wrong day was entered."}
    steps.submit(office, "Show the effects", answers)
    press(office, "Change your answers")
    steps.submit(office, "Show the effects", {})
    expect(office.get_by_role("row", name=claim.reference)).to_contain_text(
        "2 instructed periods will be added"
    )
    expect(office.get_by_role("row", name="Black Start claims")).to_contain_text("25 November 2024")
    assert_accessible(office)
    press(office, "Confirm and tell Parties")
    expect(office.get_by_text("The event is corrected")).to_be_visible()
    event = Event.objects.get()
    assert (event.first_suspended_period, event.last_period) == (
        (date(2024, 10, 27), 5),
        (date(2024, 10, 28), 1),
    )
