"""A newcomer's first claim, on a fresh `p232 demo`."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import download, press, sign_in
from tests.support.jobs import wait_until
from tests.support.pdf import pdf_text
from tests.support.service import own_environment, serving

COUNT_CLICKS = (
    "addEventListener('click', () => sessionStorage.clicks = +(sessionStorage.clicks ?? 0) + 1)"
)


@pytest.mark.standalone
def test_a_claim_with_one_file_goes_from_signed_in_to_its_receipt_in_nine_clicks(browser, tmp_path):
    with (
        serving("demo", environment=own_environment(tmp_path)) as service,
        browser.new_context(base_url=service.url) as context,
    ):
        page, password = context.new_page(), re.search(r"Password: (\S+)", service.output)[1]
        sign_in(page, "claimant@example.org", password)
        page.add_init_script(COUNT_CLICKS)
        page.reload()

        card = page.locator("section, .card").filter(has_text="Second rehearsal shutdown").last
        card.get_by_role("button", name="Start a claim").click()
        page.get_by_label("Fuel for each MWh (£), T_XALPHA-1").fill("287.35")
        page.get_by_label("Fuel for each MWh (£), T_XALPHA-2").fill("140")
        # 976.5 MWh at £287.35 and 697.5 MWh at £140, each period rounded to the penny.
        expect(page.locator("#figures")).to_contain_text("£378,247.29")
        press(page, "Continue")

        page.get_by_label("Statement of your claim").fill("We ran as instructed.")
        page.get_by_label("Other changes").fill("None.")
        press(page, "Save and continue")

        with page.expect_file_chooser() as chooser:
            page.get_by_label("Files", exact=True).click()
        chooser.value.set_files({"name": "fuel.txt", "mimeType": "text/plain", "buffer": b"Fuel"})
        page.get_by_label("Description").fill("The fuel invoice")
        press(page, "Continue")

        page.get_by_label("I make this certification").check()
        page.get_by_label("Your password").fill(password)
        press(page, "Sign and lodge")

        receipt = page.get_by_role("link", name="Download the receipt").get_attribute("href")
        wait_until(lambda: page.request.get(receipt).body().startswith(b"%PDF"))
        text = pdf_text(download(page, "Download the receipt"))
        assert ("£378,247.29" in text, "fuel.txt" in text) == (True, True)
        assert 0 < int(page.evaluate("sessionStorage.clicks")) <= 9
