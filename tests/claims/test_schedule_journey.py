from playwright.sync_api import expect

from tests.support.browser import assert_accessible, download, follow, press


def test_a_preparer_fills_in_a_schedule(browse, draft, preparer):
    page = browse(preparer)
    page.goto(f"/claims/{draft}/schedule/")
    page.get_by_role("link", name="Enter totals for T_EXAM-1").click()
    page.get_by_text("Costs you cannot claim").click()
    assert_accessible(page)
    page.get_by_label("Fuel").fill("£30,000")
    page.get_by_label("Volume").fill("300")
    page.get_by_role("button", name="Spread and save").click()

    page.get_by_role("link", name="each period for T_EXAM-2").click()
    first = draft.event.first_period.number
    page.get_by_label(f"Warm-up or hot standby (£), period {first}").fill("750.001")
    page.get_by_label(f"Volume (MWh), period {first + 1}").fill("(40.5)")
    page.get_by_label(f"Volume (MWh), period {first + 2}").fill("0")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("alert")).to_contain_text("no more than 2 decimal places")
    assert_accessible(page)
    page.get_by_label(f"Warm-up or hot standby (£), period {first}").fill("750")
    expect(page.locator("#autosave")).to_contain_text("Saved at")
    page.get_by_role("button", name="Save", exact=True).click()

    expect(page.locator(".figures")).to_contain_text("£15,180.00")
    expect(page.get_by_text("3 filled in")).to_have_count(2)
    assert_accessible(page)
    page.get_by_role("link", name="T_EXAM-2", exact=True).click()
    expect(page.get_by_role("row", name="All periods")).to_contain_text("−£2,430.00")
    assert_accessible(page)

    phone = browse(preparer, width=375)
    phone.goto(f"/claims/{draft}/schedule/")
    follow(phone, "use a workbook")
    workbook = download(phone, "as CSV").replace(b"10000.00", b"plenty", 1)
    phone.get_by_label("Filled-in workbook").set_input_files(
        {"name": "mine.csv", "mimeType": "text/csv", "buffer": workbook}
    )
    press(phone, "Check the file")
    expect(phone.get_by_role("main")).to_contain_text("mine.csv, row 2: Fuel: “plenty” is not")
    assert_accessible(phone)
