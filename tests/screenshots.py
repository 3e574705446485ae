"""Makes the manual's pictures from a new rehearsal. `make screenshots` runs it; the suite does not.

Each function under `@picture` opens a page and returns the parts of it to show. They run in order,
and some rely on what an earlier one did.
"""

import re
from functools import cache
from io import BytesIO
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import expect

from tests.support.browser import click, follow, press, sign_in
from tests.support.jobs import wait_until
from tests.support.service import own_environment, serving

FOLDER = Path(__file__).resolve().parent.parent / "docs/pictures"
PICTURES = {}
SCREEN = {"width": 1366, "height": 768}
MARGIN, COLOURS = 16, 64
SHUTDOWN = "Second rehearsal shutdown"
VOTERS = ["Chidi Chair", "Mei Member", "Marek Member"]


def test_make_the_pictures(browser, tmp_path):
    # Forty Parties are enough to fill a list, and to have an outlier among them.
    with serving("demo", "--parties=40", environment=own_environment(tmp_path)) as service:
        password = re.search(r"Password: (\S+)", service.output)[1]

        @cache
        def page_of(handle):
            page = browser.new_page(base_url=service.url, viewport=SCREEN)
            sign_in(page, f"{handle}@example.org", password)
            return page

        for name, show in PICTURES.items():
            save(show(page_of), FOLDER / name)


def save(parts, path):
    """Crop to the parts' width, from the top of the first to the bottom of the last."""
    page = parts[0].page
    page.mouse.move(0, 0)
    page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
    boxes = [part.bounding_box() for part in parts]
    left, right = min(box["x"] for box in boxes), max(box["x"] + box["width"] for box in boxes)
    top, bottom = boxes[0]["y"], boxes[-1]["y"] + boxes[-1]["height"]
    clip = {"x": left, "y": top, "width": right - left + 1, "height": bottom - top + 1}
    shot = Image.open(BytesIO(page.screenshot(clip=clip, full_page=True))).convert("RGB")
    framed = ImageOps.expand(ImageOps.expand(shot, MARGIN, "white"), 1, "silver")
    framed.quantize(COLOURS, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def picture(show):
    PICTURES[f"{show.__name__.replace('_', '-')}.png"] = show
    return show


def visit(page, address, *links):
    page.goto(address)
    for name in links:
        follow(page, name)
    return page


def event_tab(page, name):
    visit(page, "/console/events/", SHUTDOWN)
    click(page.get_by_label("This event").get_by_role("link", name=name))
    return page


def parts(page, *selectors):
    return [page.locator("main").locator(selector).first for selector in selectors]


def row(number):
    return f"tbody tr >> nth={number - 1}"


# The secretariat


@picture
def overview(page_of):
    return parts(visit(page_of("secretary"), "/console/"), f".event-card:has-text('{SHUTDOWN}')")


@picture
def reaching_parties(page_of):
    return parts(event_tab(page_of("secretary"), "Parties"), "h1", row(4))


@picture
def queue(page_of):
    return parts(visit(page_of("secretary"), "/console/claims/"), "h1", row(2))


# Events


@picture
def event_dates(page_of):
    return parts(event_tab(page_of("secretary"), "Dates"), "h1", ".actions")


@picture
def instructions(page_of):
    return parts(event_tab(page_of("secretary"), "Instructions"), "h1", row(3))


@picture
def price_methods(page_of):
    page = event_tab(page_of("secretary"), "Price")
    follow(page, "Compare methods")
    return parts(page, "figure", "table")


# Lead Parties


@picture
def your_claims(page_of):
    return parts(visit(page_of("claimant"), "/claims/"), f".card:has-text('{SHUTDOWN}')")


@picture
def costs_and_volumes(page_of):
    [card] = your_claims(page_of)
    click(card.get_by_role("button", name="Start a claim"))
    page = card.page
    page.get_by_label("Fuel for each MWh (£), T_XALPHA-1").fill("287.35")
    page.get_by_label("Fuel for each MWh (£), T_XALPHA-2").fill("140")
    expect(page.locator("#figures")).to_contain_text("£378,247.29")
    return parts(page, "h1", ".sheet-bar")


@picture
def signing(page_of):
    page = page_of("claimant")
    press(page, "Continue")
    page.get_by_label("Statement of your claim").fill("We started both units as instructed.")
    page.get_by_label("Other changes").fill("None.")
    press(page, "Save and continue")
    invoice = {"name": "invoice.txt", "mimeType": "text/plain", "buffer": b"Fuel"}
    page.get_by_label("Files", exact=True).set_input_files(invoice)
    page.get_by_label("Description").fill("The fuel invoice")
    press(page, "Continue")
    return parts(page, ".screen", ".signature")


# Members


@picture
def review(page_of):
    page = visit(page_of("member"), "/console/claims/")
    bravo = page.get_by_role("row").filter(has_text="Bravo")
    click(bravo.get_by_role("link", name="BS-").first)
    wait_until(lambda: page.reload() and page.get_by_text("Go to this amount").count())
    follow(page, "Go to this amount")
    expect(page.get_by_role("heading", name="fuel-invoice.pdf")).to_be_visible()
    page.wait_for_function("() => [...document.images].every(image => image.complete)")
    return parts(page, ".screen", "#case-head")


@picture
def comparison(page_of):
    page = visit(page_of("member"), "/console/", f"Compare them : {SHUTDOWN}")
    return parts(page, "h1", row(2))


# Sessions


@picture
def agenda(page_of):
    page = visit(page_of("secretary"), "/console/", "Prepare for the session", "Open the session")
    for name in VOTERS:
        page.get_by_label(name).check()
    press(page, "Open the session")
    page.reload()
    return parts(page, "h1", row(3))


@picture
def voting(page_of):
    office = page_of("secretary")
    follow(office, "Bravo")
    follow(office, "Move to determine")
    press(office, "Put the motion")
    press(visit(page_of("chair"), office.url), "Vote for")
    return parts(visit(page_of("member"), office.url), "h1", "[data-headline]")


@picture
def release(page_of):
    page = visit(page_of("secretary"), "/console/totals/", f"Preview a release for {SHUTDOWN}")
    return parts(page, ".measure")


# Payments


@picture
def run(page_of):
    page = visit(
        page_of("secretary"), "/console/payments/", "Runs", f"Prepare a run for {SHUTDOWN}"
    )
    return parts(page, "h1", "table")


@picture
def payment(page_of):
    page = visit(page_of("secretary2"), "/console/", "Approve payment instructions", "-P1")
    return parts(page, "h1", "table")


# Administrators


@picture
def people(page_of):
    return parts(visit(page_of("admin"), "/console/people/?q=Alpha"), "h1", "table")


@picture
def person(page_of):
    return parts(
        visit(page_of("admin"), "/console/people/?q=Alpha", "Clare Claimant"), "h1", "> :last-child"
    )
