"""The README's tour, on a fresh `p232 demo`, in the README's own words."""

import re
from datetime import UTC, datetime

import pytest
from markdown_it import MarkdownIt
from playwright.sync_api import expect

from p232site.core.london import london_date
from tests.support.browser import click, download, follow, press, sign_in
from tests.support.jobs import wait_until
from tests.support.needs import ROOT
from tests.support.pdf import pdf_text
from tests.support.service import own_environment, serving

COUNT_CLICKS = (
    "addEventListener('click', () => sessionStorage.clicks = +(sessionStorage.clicks ?? 0) + 1)"
)


def steps():
    """For each numbered step, what it has in bold or as code. The test must use every one."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    tour = MarkdownIt().render(readme).partition("<h2>A five-minute tour")[2].partition("<h2>")[0]
    return [
        [" ".join(words.split()) for words in re.findall(r"<(?:strong|code)>([^<]+)", step)]
        for step in re.findall(r"<li>(.+?)</li>", tour, re.S)
    ]


@pytest.mark.standalone
def test_the_tour_lodges_a_claim_in_nine_clicks_and_ends_with_a_paid_award(browser, tmp_path):
    costing, lodging, opening, reviewing, voting, paying, ending = steps()
    with (
        serving("demo", environment=own_environment(tmp_path)) as service,
        browser.new_context(base_url=service.url) as context,
    ):
        page, password = context.new_page(), re.search(r"Password: (\S+)", service.output)[1]

        def become(email):
            if page.url != "about:blank":
                press(page, "Sign out")
            sign_in(page, email, password)

        become(costing.pop(0))
        page.add_init_script(COUNT_CLICKS)
        page.reload()
        costs = give_costs(page, *costing)
        receipt = lodge(page, password, *lodging)
        assert (costs in receipt, "fuel.txt" in receipt) == (True, True)
        assert 0 < int(page.evaluate("sessionStorage.clicks")) <= 9

        become(opening.pop(0))
        voters = open_the_session(page, *opening)
        review(page, *reviewing)
        vote(page, voters, *voting)
        pay(page, *paying)

        become(ending.pop(0))
        see_the_outcome(page, *ending)


def give_costs(page, event, start, rate, first, second, costs, onward):
    click(page.locator(".card").filter(has_text=event).get_by_role("button", name=start))
    page.get_by_label(f"{rate}, T_XALPHA-1").fill(first)
    page.get_by_label(f"{rate}, T_XALPHA-2").fill(second)
    # 976.5 MWh at the first rate and 697.5 MWh at the second, each period rounded to the penny.
    expect(page.locator("#figures")).to_contain_text(costs)
    press(page, onward)
    return costs


def lodge(page, password, statement, changes, save, description, onward, sign, receipt):
    page.get_by_label(statement).fill("We ran as instructed.")
    page.get_by_label(changes).fill("None.")
    press(page, save)

    with page.expect_file_chooser() as chooser:
        page.get_by_label("Files", exact=True).click()
    chooser.value.set_files({"name": "fuel.txt", "mimeType": "text/plain", "buffer": b"Fuel"})
    page.get_by_label(description).fill("The fuel invoice")
    press(page, onward)

    page.get_by_label("I make this certification").check()
    page.get_by_label("Your password").fill(password)
    press(page, sign)

    address = page.get_by_role("link", name=receipt).get_attribute("href")
    wait_until(lambda: page.request.get(address).body().startswith(b"%PDF"))
    return pdf_text(download(page, receipt))


def open_the_session(page, task, opening, *voters):
    follow(page, task)
    follow(page, opening)
    for name in voters:
        page.get_by_label(name).check()
    press(page, opening)
    return voters


def review(page, party, finding, move, put):
    follow(page, party)
    follow(page, "BS-")
    expect(page.get_by_role("main")).to_contain_text(finding)
    page.go_back()
    follow(page, move)
    press(page, put)


def vote(page, voters, spoken, choice, close, result):
    for name in voters:
        follow(page, spoken)
        page.get_by_label(name).check()
        page.get_by_label(choice, exact=True).check()
        press(page, "Record the vote")
    follow(page, close)
    press(page, close)
    expect(page.get_by_role("status")).to_contain_text(result)


def pay(page, console, task, approve, record):
    follow(page, console)
    follow(page, task)
    follow(page, "-P1")
    follow(page, approve)
    expect(page.get_by_role("main")).not_to_contain_text("The history of Bank Rate ends")
    page.get_by_role("textbox").fill("It is a rehearsal.")
    press(page, approve)
    follow(page, record)
    page.get_by_label("Date of payment").fill(f"{london_date(datetime.now(UTC)):%d/%m/%Y}")
    press(page, record)


def see_the_outcome(page, paid, awarded):
    first, second = (
        page.locator(".card").filter(has_text=f"{which} rehearsal shutdown")
        for which in ("First", "Second")
    )
    expect(first).to_contain_text(re.compile(rf"£[\d,.]+ {paid}"))
    wait_until(lambda: page.reload() and re.search(rf"£[\d,.]+ {awarded}", second.inner_text()))
