"""What the secretariat does to an event in a browser. Times and days are text, as typed.

Each step but the first starts on any of the event's console pages, and ends on one.
"""

import re

from playwright.sync_api import expect

from p232site.files.tables import csv_bytes
from tests.support.browser import follow, press


def submit(page, button, answers):
    """Fill each labelled field (True ticks it), press the button, and expect no complaint."""
    for label, answer in answers.items():
        field = page.get_by_label(re.compile(rf"^\s*{re.escape(label)}\s*(\(optional\)\s*)?$"))
        field.check() if answer is True else field.fill(answer)
    press(page, button)
    expect(page.locator(".tbxforms-form-group--error, .tbxforms-error-summary")).to_have_text([])


def open_tab(page, name):
    page.goto(re.match(r".*/console/events/[0-9a-f-]{36}/", page.url)[0])
    page.get_by_role("navigation", name="This event").get_by_role("link", name=name).click()


def minute(day):
    return {"Date of the Panel's decision": day, "Minute reference": "300/01"}


def record_event(page, *, name, began, kind="Total Shutdown"):
    page.goto("/console/events/")
    follow(page, "Record an event")
    submit(page, "Record the event", {kind: True, "Name": name, "When it began": began})


def record_resumption(page, *, day, period):
    open_tab(page, "Dates")
    follow(page, "Record the resumption")
    answers = {
        "Settlement Day of resumption": day,
        "First Settlement Period of normal trading": str(period),
    }
    submit(page, "Record the resumption", answers | minute(day))


def upload(page, button, headings, rows):
    content = csv_bytes(headings, rows)
    page.get_by_label("File").set_input_files(
        {"name": "upload.csv", "mimeType": "text/csv", "buffer": content}
    )
    submit(page, "Check the file", {})
    submit(page, button, {})


def suspend_on_readings(page, readings):
    """For a Partial Shutdown. `tests.support.events.demand_rows` makes readings."""
    open_tab(page, "Demand")
    follow(page, "Upload demand readings")
    upload(page, "Record the readings", ["Time", "Forecast (MW)", "Demand (MW)"], readings)
    follow(page, "Record the suspension")
    submit(page, "Record the suspension", {})


def record_direction(page, kind, *, reference, given, start, units=""):
    open_tab(page, "Directions")
    follow(page, "Record a direction")
    answers = {kind: True, "Its reference": reference, "Its words": f"The words of {reference}."}
    answers |= {"When it was given": given, "When it takes effect": start, "BM Unit IDs": units}
    submit(page, "Record the direction", answers)


def record_instruction(page, *codes, start, until, basis="BC2.9"):
    open_tab(page, "Instructions")
    follow(page, "Record an instruction")
    answers = {"BM Unit IDs": ", ".join(codes), basis: True, "From": start, "Until": until}
    submit(page, "Record the instruction", answers)


def derive_price(page, answers=()):
    """Ends on the price's own page, which is where the next two steps start."""
    open_tab(page, "Price")
    follow(page, "Work out a price")
    submit(page, "Work out the price", dict(answers))


def choose_price(page, *, day):
    follow(page, "Record the Panel's choice")
    submit(page, "Record the choice", minute(day))


def approve_price(page, *, day):
    follow(page, "Record the Authority's approval")
    answers = {"Date of the approval": day, "The Authority's reference": "EX-APPROVAL-1"}
    submit(page, "Record the approval", answers)
