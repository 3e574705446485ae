from datetime import timedelta

from playwright.sync_api import expect

from tests.support import claims, sittings
from tests.support.browser import assert_accessible, download, follow, press
from tests.support.casework import a_member, ask, determine
from tests.support.events import make_fuel_security
from tests.support.pdf import pdf_text
from tests.support.people import make_party, make_unit


def test_a_member_answers_a_question_recovers_the_excess_and_looks_again(browse):
    direction = make_fuel_security(make_unit(make_party()))
    during = {"stage": "interim", "now": direction.event.starts_at + timedelta(days=2)}
    determine(claims.make_fuel_claim(direction, fuel="1400000", **during), fuel="1100000")
    final = claims.make_fuel_claim(direction, fuel="900000", correction_reason="A rebate.")
    page, review = browse(a_member(final), width=1366), f"/console/claims/{final}/"

    page.goto(review)
    expect(page.get_by_role("row", name="same amount as before")).to_contain_text("£600,000.00")
    expect(page.get_by_text("Fuel: adjusted to £1,100,000.00")).to_be_visible()
    assert_accessible(page)
    follow(page, "Answer")
    page.get_by_label("same amount as before").check()
    page.get_by_label("Reason").fill("The rebate is on fuel that the committee had allowed.")
    assert_accessible(page)
    press(page, "Record the answer")

    follow(page, "Write the reasons")
    page.get_by_label("Reasons for the determination").fill("The invoices bear out this much.")
    page.get_by_label("Why earlier awards are recovered").fill("The supplier gave a rebate.")
    assert_accessible(page)
    press(page, "Save the reasons")
    notice = pdf_text(download(page, "Read the draft notice"))
    assert "Recovered from earlier awards −£500,000.00" in notice

    claims.answer_with_file(ask(final))
    item = sittings.hear(final)
    page.goto(item.get_absolute_url())
    follow(page, "Move to determine")
    assert_accessible(page)
    follow(page, "Deal with that")
    follow(page, "Look again")
    expect(page.get_by_text("reasons were written: the answers and documents")).to_be_visible()
    assert_accessible(page)
    look_again = page.url
    page.get_by_role("link", name="the Lead Party’s answer").click()
    page.wait_for_url("**part=requests*")
    page.goto(look_again)
    press(page, "They still hold")
    page.goto(item.get_absolute_url())
    follow(page, "Move to determine")
    press(page, "Put the motion")
    expect(page.get_by_text("the recovery of £500,000.00").first).to_be_visible()
