"""What any page does with unsent input, and with a phone's width."""

from django.urls import reverse
from playwright.sync_api import expect

from tests.support.browser import follow, press, questions_on_leaving
from tests.support.claims import make_draft, signatory_of

LONG_NAME = f"{'Invoice' * 15}.txt"


def test_unsent_input_is_asked_about_and_a_long_file_name_fits_a_phone(browse):
    claim = make_draft()
    page = browse(signatory_of(claim.party), width=375)
    asked = questions_on_leaving(page)

    def try_to_go_back():
        with page.expect_event("dialog"):
            page.get_by_role("link", name="Back", exact=True).click()

    page.goto(reverse("claims:evidence", args=[claim]))
    file = {"name": LONG_NAME, "mimeType": "text/plain", "buffer": b"Paid"}
    page.locator("[type=file]").set_input_files(file)
    try_to_go_back()
    press(page, "Upload")

    item = claim.evidence.get(file__name=LONG_NAME)
    page.goto(reverse("claims:describe_all", args=[claim]))
    page.locator(f"[name='{item.pk}']").fill("The gas bill")
    try_to_go_back()
    expect(page.locator(f"[name='{item.pk}']")).to_have_value("The gas bill")
    page.locator(f"[name='{item.pk}']").fill(item.description)
    follow(page, "Back")
    assert len(asked) == 2

    pages = [
        reverse(f"claims:{name}", args=[claim]) for name in ("evidence", "describe_all", "check")
    ]
    pages += [
        reverse(f"claims:{name}_evidence", args=[claim, item.pk])
        for name in ("describe", "tie", "remove")
    ]
    for address in pages:
        page.goto(address)
        expect(page.get_by_role("main")).to_contain_text(LONG_NAME)
        assert page.evaluate("document.documentElement.scrollWidth") == 375, address
    links = page.get_by_role("navigation", name="Main").get_by_role("link").all()
    assert len({link.bounding_box()["y"] for link in links}) == 1
