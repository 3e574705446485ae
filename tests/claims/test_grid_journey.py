"""The grids of periods and of Fuel Security costs, used as a spreadsheet would be."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from playwright.sync_api import expect

from claims.actions.schedule import save_schedule
from claims.forms.schedule import figure_fields
from claims.schedules.queries.stored_lines import read_lines
from p232site.core.amounts import format_money
from p232site.core.london import london_date, start_of_day
from tests.support.browser import assert_accessible, follow, paste, press, questions_on_leaving
from tests.support.claims import make_draft, make_fuel_claim, make_fuel_draft, signatory_of
from tests.support.events import days_ago, make_approved_price, make_fuel_security, make_shutdown
from tests.support.people import make_party, make_unit
from tests.support.reference import publish
from tests.support.schedules import lines_for

LAPTOP = {"width": 1366, "height": 768}


def open_grid(page, claim, unit="T_EXAM-1"):
    page.goto(f"/claims/{claim}/schedule/units/{unit}/periods/")
    return page


def column(page, name):
    return page.locator(f"[name^={name}-]").evaluate_all("cells => cells.map(cell => cell.value)")


def stored(claim, name, unit="T_EXAM-1"):
    claim.refresh_from_db()
    return [getattr(line, name) for line in read_lines(claim.schedule, only_unit=unit)]


def wait_until_saved(page):
    expect(page.locator("form[data-unsaved]")).to_have_count(0)


def test_a_refused_cell_is_marked_and_not_counted_while_the_rest_are_saved(browse):
    party = make_party()
    midnight = start_of_day(london_date(days_ago(3)))
    event = make_shutdown(make_unit(party, "T_EXAM-1"), began_at=midnight, periods=40)
    make_approved_price(event, "60")
    publish(event, "T_EXAM-1", metered=["12.345"] * 39)
    claim = make_draft(event, party, savings="50")
    page = browse(signatory_of(party))
    page.set_viewport_size(LAPTOP)
    open_grid(page, claim)
    for part in ("#period-1", "#period-10", "tfoot", "#claim-net"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    expect(page.locator("#period-1")).to_contain_text("12.345")

    savings, status = (
        page.get_by_label("Savings (£), period 2", exact=True),
        page.locator("#autosave"),
    )
    paste(page, "Savings (£), period 2", "(200.00)")
    expect(savings).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#claim-net")).to_have_text("£14,000.00")
    page.get_by_label("Fuel (£), period 1", exact=True).fill("1500")
    page.keyboard.press("Enter")
    with page.expect_response(lambda response: "fuel-3=7" in (response.request.post_data or "")):
        page.get_by_label("Fuel (£), period 3", exact=True).fill("7")
    expect(status).to_contain_text(
        "Savings (£), period 2. Enter 0 or more. Until then it stays at 50"
    )
    expect(status).to_be_in_viewport(ratio=1)
    assert (stored(claim, "fuel")[:3], stored(claim, "savings")[1]) == ([1500, 1000, 7], 50)
    expect(page.locator("#claim-net")).to_have_text(format_money(claim.schedule.net))
    assert_accessible(page)

    asked = questions_on_leaving(page)
    with page.expect_event("dialog"):
        page.get_by_role("link", name="Back to costs").click()
    savings.fill("200")
    with page.expect_navigation():
        follow(page, "Back to costs")
    assert (len(asked), stored(claim, "savings")[1]) == (1, 200)


def test_the_page_and_the_server_accept_the_same_figures(browse, draft, preparer):
    texts = ["", "5", "£1,234.50", "(200.00)", "£(2)", "-£3", "£ -3", "+4", "−1.5", ".5", "5.", "-"]
    texts += [
        "nil",
        "—",
        "£-",
        "--5",
        "-(5)",
        "(5",
        "1,23",
        "0,123",
        "1 000",
        "1e3",
        "1.005",
        "(0)",
    ]
    texts += ["1.500000", f"1.{'0' * 20}1", "100000.001", "1000000000", "1000000000.01", "٣", "."]
    page, first = open_grid(browse(preparer), draft), draft.event.first_period.number
    script = """async ([name, texts]) => {
        const { accepted, plain } = await import("/static/js/amounts.js");
        const figures = texts.map((text) => accepted(text, document.getElementsByName(name)[0]));
        return figures.map((x) => (x === undefined ? "refused" : x === null ? x : plain(x, 3)));
    }"""

    def on_server(name, text):
        try:
            figure = figure_fields()[name].clean(text)
        except ValidationError:
            return "refused"
        return None if figure is None else f"{figure:.3f}"

    for name in ("fuel", "savings", "volume_mwh"):
        in_page = page.evaluate(script, [f"{name}-{first}", texts])
        assert dict(zip(texts, in_page, strict=True)) == {t: on_server(name, t) for t in texts}


def test_a_paste_goes_by_its_headings_and_can_be_undone(browse, draft, preparer, editor):
    save_schedule(lines=lines_for(draft), **editor)
    page, (day, first) = open_grid(browse(preparer), draft), draft.event.first_period
    status, anywhere = page.locator("#grid-status"), f"Savings (£), period {first + 2}"
    block = [
        'Unit\tDate\tVolume (MWh)\tSettlement Period\t"Fuel\ncost (£)"\tElectricity (£/MWh)',
        f"T_EXAM-1\t{day:%d/%m/%Y}\t3\t{first + 2}\t300\t9",
        f"T_EXAM-1\t{day}\t1\t{first}\t100\t9",
        f"T_EXAM-2\t{day}\t2\t{first + 1}\t200\t9",
        f"T_EXAM-1\t01/01/2020\t2\t{first + 1}\t200\t9",
        f"T_EXAM-1\t{day}\t4\t51\t400\t9",
    ]
    paste(page, anywhere, "\r\n".join(block))
    expect(status).to_have_text(
        "Pasted 4 cells. Left out 2 rows not for this unit and day. Took nothing from "
        "“Electricity (£/MWh)”. This table has no row for “51”."
    )
    wait_until_saved(page)
    assert (stored(draft, "fuel"), stored(draft, "volume_mwh")) == ([100, 1000, 300], [1, 10, 3])

    for text, refusal in {
        f"Period\tFuel\n{first}\t1\n{first}\t2": "more than one row",
        "Fuel\tFuel (£)\n1\t2": "Two columns mean",
        "Volume (MW)\n20": "No column here is headed “Volume (MW)”",
    }.items():
        paste(page, anywhere, text)
        expect(status).to_contain_text(refusal)

    page.get_by_label(f"Fuel (£), period {first}").focus()
    page.get_by_role("button", name="Fill down").click()
    page.keyboard.press("Enter")
    page.keyboard.type("25\n")
    page.keyboard.press("Control+D")
    assert column(page, "fuel") == ["100", "25", "25"]
    for before in (["100", "25", "100"], ["100"] * 3, ["100", "1000.00", "300"]):
        page.keyboard.press("Control+z")
        assert column(page, "fuel") == before
    page.get_by_role("button", name="Undo").click()
    wait_until_saved(page)
    assert (stored(draft, "fuel"), stored(draft, "volume_mwh")) == ([1000] * 3, [10] * 3)
    page.keyboard.press("Control+y")
    assert column(page, "volume_mwh") == ["1", "10.000", "3"]
    wait_until_saved(page)


def test_fuel_security_costs_take_a_paste_and_keep_a_refused_cell_as_it_was(browse):
    direction = make_fuel_security(make_unit(make_party()), ended=False)
    make_fuel_claim(direction, stage="interim", now=days_ago(2))
    claim = make_fuel_draft(direction, stage="interim", fuel="1500")
    page = browse(signatory_of(claim.party))
    page.set_viewport_size(LAPTOP)
    page.goto(f"{claim.get_absolute_url()}costs/")
    new_fuel, status = "Fuel, new in the Security Period (£)", page.locator("#autosave")

    def costs():
        return {
            each.heading: each.security_period for each in claim.costs.all() if each.security_period
        }

    paste(page, new_fuel, "1\t2")
    expect(page.locator("#grid-status")).to_contain_text("either what is new or the total")
    page.get_by_label(new_fuel).fill("600.005")
    paste(
        page,
        new_fuel,
        "Emissions in the Security Period\t£70.004\nOther costs in the Security Period\t(5)",
    )
    expect(status).to_contain_text("no more than 2 decimal places")
    expect(page.locator("[data-to-date]")).to_have_text("£1,565.00")
    expect(page.locator("#id_emissions_security_period")).to_have_attribute("value", "70.00")
    expect(status).to_be_in_viewport(ratio=1)
    assert costs() == {"fuel": 1500, "emissions": 70, "other": -5}
    assert_accessible(page)

    page.get_by_label("Fuel in the Security Period").fill("lots")
    press(page, "Save and continue")
    expect(status).to_contain_text("stays at 1500.00")
    expect(page.get_by_label(new_fuel)).to_have_value("500.00")
    assert costs()["fuel"] == Decimal(1500)
