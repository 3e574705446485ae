"""The page on which a draft opens, and the warnings that it shows as rates are typed."""

from decimal import Decimal

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from claims.actions.drafts import save_statement, start_amendment
from claims.actions.schedule import open_with_volumes, save_schedule
from claims.queries.checks import checks_on_lodged, warnings_on
from claims.schedules.queries.stored_lines import read_lines
from p232site.market.models import BMUnit
from tests.support.browser import assert_accessible, follow, press
from tests.support.casework import assess
from tests.support.claims import lodge
from tests.support.reference import publish
from tests.support.schedules import lines_for
from tests.support.uploads import check_file, confirmation

ONE, TWO = "T_EXAM-1", "T_EXAM-2"


@pytest.fixture
def client(client_for, preparer):
    return client_for(preparer)


@pytest.fixture
def opened(draft, editor):
    publish(draft.event, ONE, metered=[-1, 100, 200], notified=[150, 150, 150])
    publish(draft.event, TWO, metered=[50, 50, 50])
    open_with_volumes(**editor)
    draft.refresh_from_db()
    return draft


def address(claim):
    return reverse("schedules:overview", args=[claim.reference])


def send(client, claim, typed, **options):
    """Send the page's form as it stands, with what has been typed."""
    form = client.get(address(claim)).context["form"]
    shown = {field.name: field.value() for field in form if field.value() is not None}
    response = client.post(address(claim), shown | typed, **options)
    claim.refresh_from_db()
    return response


def test_with_no_volumes_the_page_says_so_and_offers_to_ask(client, draft):
    for page in (address(draft), reverse("schedules:from_data", args=[draft.reference])):
        text = client.get(page).text
        assert text.index("are not loaded yet") < text.index("Ask the secretariat")
        assert text.index("Ask the secretariat") < text.index("Fuel for each MWh")


def test_a_rate_given_before_the_volumes_applies_once_they_come(client, draft):
    send(client, draft, {f"fuel-{TWO}": "100"})
    publish(draft.event, TWO, metered=[50, 50, 50])
    assert "now loaded for 3 periods" in client.get(address(draft)).text
    send(client, draft, {f"baseline-{TWO}": "zero"})
    assert draft.schedule.fuel == 15_000


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"fuel": "12000"}, ["is £12,000.00 a MWh", "in pence, for £120.00"]),
        ({"fuel": "21500"}, ["is £21,500.00 a MWh", "the cost of a start"]),
        ({"fuel": "0.12"}, ["is £0.12 a MWh", "the rate for a kWh"]),
        ({"standby": "120"}, ["150.000 MWh is exported with no fuel", "£120.00 for each hour"]),
        ({"other": "120"}, ["is £120.00 a start", "the fuel rate, in the wrong box"]),
    ],
)
def test_a_slip_in_a_rate_is_named_as_it_is_typed_and_when_it_is_signed(
    client, opened, typed, words
):
    typed = {f"{name}-{TWO}": rate for name, rate in typed.items()} | {f"fuel-{ONE}": "120"}
    parts = send(client, opened, typed, headers={"X-Autosave": "1"}).json()["parts"]
    signing = client.get(reverse("claims:check", args=[opened.reference])).text
    for expected in [*words, f"{TWO}, period"]:
        assert expected in parts["checks"]
        assert expected in signing
    assert ("flag" in parts[f"status-{ONE}"], "flag" in parts[f"status-{TWO}"]) == (False, True)


def test_the_largest_sum_at_stake_comes_first(client, opened):
    send(client, opened, {f"fuel-{ONE}": "2000", f"fuel-{TWO}": "120", f"other-{TWO}": "900000"})
    assert [check.at_stake for check in warnings_on(opened)] == [900_000, 600_000]


def test_the_thresholds_are_settings(client, opened, settings):
    send(client, opened, {f"fuel-{ONE}": "120", f"fuel-{TWO}": "300"})
    assert warnings_on(opened) == []
    settings.P232_USUAL_RATES = {"gas.fuel": (Decimal(20), Decimal(200))}
    [warning] = warnings_on(opened)
    assert "We expect £20 to £200" in warning.sentence


def test_a_baseline_can_be_changed_only_while_no_volume_would_be_lost(client, opened, editor):
    send(client, opened, {f"fuel-{ONE}": "100", f"baseline-{ONE}": "notified"})
    lines = read_lines(opened.schedule, only_unit=ONE)
    assert [(x.volume_mwh, x.fuel, x.savings) for x in lines] == [
        (-151, 0, 15_000),
        (-50, 0, 5000),
        (50, 5000, 0),
    ]
    save_schedule(lines=lines_for(opened), **editor)
    send(client, opened, {f"fuel-{ONE}": "7", f"baseline-{ONE}": "zero"})
    assert (opened.schedule.fuel, opened.schedule.volume_mwh) == (6000, 60)


def test_a_rate_is_copied_only_to_units_of_the_same_fuel_type(client, opened):
    BMUnit.objects.filter(code=TWO).update(entered_fuel_type="WIND")
    send(client, opened, {f"fuel-{ONE}": "100", "copy": f"fuel-{ONE}"})
    assert list(opened.schedule.rates) == [ONE]
    BMUnit.objects.filter(code=TWO).update(entered_fuel_type="")
    send(client, opened, {f"other-{TWO}": "9000", "copy": f"fuel-{ONE}"})
    assert opened.schedule.rates_of(TWO) == {"fuel": 100, "other": 9000}


def test_a_workbooks_preview_counts_the_costs_that_follow_and_the_rates_that_end(client, opened):
    send(client, opened, {f"fuel-{ONE}": "100", f"fuel-{TWO}": "100"})
    day, first = opened.event.first_period
    rows = f"Unit,Date,Period,Fuel,Volume\n{ONE},{day},{first},7,-1\n{TWO},{day},{first},5000,60"
    url = reverse("schedules:upload", args=[opened.reference])
    page = check_file(client, url, rows.encode())
    assert f"came from a rate for {ONE}. That rate would end" in page.text
    [fuel] = [change for change in page.context["changes"] if change.label == "Fuel"]
    client.post(url, confirmation(page))
    opened.refresh_from_db()
    assert fuel[1:3] == (45_000, 46_007) == (45_000, opened.schedule.fuel)


def test_a_note_on_a_warning_is_signed_and_reaches_the_committee(client, opened, editor):
    send(client, opened, {f"fuel-{ONE}": "120", f"fuel-{TWO}": "2000"})
    [warning] = warnings_on(opened)
    for key, note in [(warning.key, "We burned distillate."), ("gone", "Never signed.")]:
        url = reverse("claims:warning_note", args=[opened.reference, key])
        client.post(url, {"note": note, "sentence": warning.sentence})
    save_statement(statement="We ran.", other_changes="None.", **editor)
    claim = lodge(opened, now=editor["now"])
    assert claim.signed_copy.content["warnings"][0]["note"] == "We burned distillate."
    assert list(claim.warning_notes) == [warning.key]
    for checks in (checks_on_lodged(claim), assess(claim).warnings):
        assert checks[0].sentence.endswith("The Lead Party’s note: “We burned distillate.”")


def write_note(client, claim, note):
    [warning] = warnings_on(claim)
    url = reverse("claims:warning_note", args=[claim.reference, warning.key])
    client.post(url, client.get(url).context["form"].initial | {"note": note})
    claim.refresh_from_db()


@pytest.mark.parametrize("is_confirmed", [False, True])
def test_a_note_does_not_vouch_for_figures_typed_after_it(client, opened, editor, is_confirmed):
    send(client, opened, {f"fuel-{ONE}": "120", f"fuel-{TWO}": "2000"})
    write_note(client, opened, "We burned distillate.")
    save_statement(statement="We ran.", other_changes="None.", **editor)
    first = lodge(opened, now=editor["now"])
    draft = start_amendment(**editor | {"claim_id": first.pk})
    send(client, draft, {f"fuel-{ONE}": "125"})
    assert [each.note for each in warnings_on(draft)] == ["We burned distillate."]

    send(client, draft, {f"fuel-{TWO}": "20000"})
    signing = client.get(reverse("claims:check", args=[draft.reference])).text
    assert "left out until you confirm it:</strong> We burned distillate." in signing
    assert "Is it in pence, for £200.00, or the cost of a start" in signing
    if is_confirmed:
        write_note(client, draft, "We burned distillate.")
    [warning] = checks_on_lodged(lodge(draft, now=editor["now"]))
    assert ("We burned distillate." in warning.sentence) == is_confirmed


def test_totals_warnings_and_costs_keep_up_with_typing(browse, opened, preparer):
    page, first = browse(preparer, width=1366), opened.event.first_period.number
    page.goto(address(opened))
    page.get_by_label(f"Fuel for each MWh (£), {ONE}").fill("12000")
    expect(page.locator("#checks")).to_contain_text("in pence, for £120.00")
    assert_accessible(page)
    follow(page, "Add a note for the committee")
    assert_accessible(page)
    follow(page, "Back")
    page.get_by_label(f"Fuel for each MWh (£), {ONE}").fill("120")
    expect(page.locator(f"#net-{ONE}")).to_have_text("£18,060.00")
    press(page, "Copy to 1 more")
    expect(page.locator("#figures")).to_contain_text("£27,060.00")
    expect(page.locator("#checks")).to_be_empty()

    follow(page, f"each period for {TWO}")
    for period, volume, fuel in [(first, "60", "7200.00"), (first + 1, "70", "8400.00")]:
        page.get_by_label(f"Volume (MWh), period {period}").fill(volume)
        expect(page.get_by_label(f"Fuel (£), period {period}")).to_have_value(fuel)
    expect(page.locator("#claim-net")).to_have_text("£28,860.00")
    expect(page.locator("#rates")).to_contain_text("£120.00 of fuel for each MWh")
    page.get_by_label(f"Fuel (£), period {first + 2}").fill("-6000")
    expect(page.locator("#rates")).to_be_empty()
    follow(page, f"Look at it : negative cost {TWO}")
    expect(page.locator("tbody tr:has(.flag)")).to_have_id(f"period-{first + 2}")
    assert_accessible(page)

    phone = browse(preparer, width=375)
    phone.goto(address(opened))
    expect(phone.locator(f"#unit-{TWO}")).to_contain_text("£9,600.00 in all")
    assert phone.evaluate("document.documentElement.scrollWidth") == 375


def drawn(client, url):
    """Return what a page would send as it stands, hidden fields and all."""
    page = client.get(url)
    shown = {field.name: field.value() for field in page.context["form"]}
    shown = {name: "" if value is None else value for name, value in shown.items()}
    twins = {f"initial-{name}": value for name, value in shown.items()}
    return shown | {name: value for name, value in twins.items() if f'name="{name}"' in page.text}


def test_a_clash_over_one_rate_does_not_undo_a_colleagues_others(client, opened):
    mine = drawn(client, address(opened))
    send(client, opened, {f"fuel-{ONE}": "125", f"fuel-{TWO}": "90"})
    page = client.post(address(opened), mine | {f"fuel-{TWO}": "95"})
    assert page.context["theirs"] == [(f"Fuel for each MWh (£), {TWO}", 90)]
    client.post(address(opened), page.context["form"].data.dict())
    opened.refresh_from_db()
    assert [opened.schedule.rates_of(code) for code in (ONE, TWO)] == [{"fuel": 125}, {"fuel": 95}]


def test_a_rate_is_not_merged_once_a_colleague_has_typed_its_figures(client, opened, editor):
    mine = drawn(client, address(opened))
    save_schedule(lines=lines_for(opened), **editor)
    reply = client.post(address(opened), mine | {f"fuel-{TWO}": "95"}, headers={"X-Autosave": "1"})
    assert "have not been saved over theirs" in reply.json()["problem"]


@pytest.mark.parametrize(
    ("typed", "status"), [({}, 200), ({f"fuel-{ONE}": "9"}, 200), ({f"fuel-{TWO}": "9"}, 422)]
)
def test_a_rate_overtakes_only_its_own_units_grid(client, opened, typed, status):
    grid = reverse("schedules:periods", args=[opened.reference, TWO])
    mine = drawn(client, grid)
    send(client, opened, typed)
    assert client.post(grid, mine, headers={"X-Autosave": "1"}).status_code == status


def test_colleagues_share_the_units_and_undo_brings_a_rate_back(browse, opened, preparer):
    mine, other = browse(preparer, width=1366), browse(preparer, width=375)
    one, two = (f"Fuel for each MWh (£), {code}" for code in (ONE, TWO))
    for page in (mine, other):
        page.goto(address(opened))
    for page, label, rate, cost in [
        (mine, one, "120", "£36,000.00"),
        (other, two, "100", "£51,000.00"),
        (mine, one, "130", "£54,000.00"),
        (other, two, "110", "£55,500.00"),
    ]:
        page.get_by_label(label).fill(rate)
        expect(page.locator("#figures")).to_contain_text(cost)
    expect(other.get_by_label(one)).to_have_value("130.00")
    expect(other.get_by_label(two)).to_be_in_viewport(ratio=1)
    assert_accessible(other)

    follow(mine, f"each period for {TWO}")
    first = opened.event.first_period.number
    mine.get_by_label(f"Fuel (£), period {first}").fill("1")
    expect(mine.locator("#rates")).to_be_empty()
    mine.get_by_role("button", name="Undo").click()
    expect(mine.locator("#rates")).to_contain_text("£110.00 of fuel for each MWh")
    mine.get_by_label(f"Volume (MWh), period {first}").fill("60")
    expect(mine.get_by_label(f"Fuel (£), period {first}")).to_have_value("6600.00")
