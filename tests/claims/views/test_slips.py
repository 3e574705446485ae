"""Ordinary slips where the money is entered. None may be saved or signed unnoticed."""

from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from claims.actions.schedule import save_schedule
from claims.queries.checks import checks_on_lodged
from claims.schedules.queries.stored_lines import read_lines
from p232site.files.actions.uploads import STALE
from p232site.files.tables import open_document
from tests.support.claims import make_draft, signatory_of
from tests.support.people import PASSWORD
from tests.support.schedules import lines_for
from tests.support.uploads import check_file, confirmation, load_file


@pytest.fixture
def client(client_for, preparer):
    return client_for(preparer)


def address(name, claim, *more):
    return reverse(name, args=[claim.reference, *more])


def table(claim, headings, *rows):
    day, first = claim.event.first_period
    lines = (f"\nT_EXAM-1,{day},{first + at},{row}" for at, row in enumerate(rows))
    return f"BM Unit,Date,Period,{headings}{''.join(lines)}".encode()


def totals(claim):
    claim.refresh_from_db()
    return claim.schedule


@pytest.mark.parametrize(
    "typed", ["100 200 300", "100\n200\n300", "1.5 2", "100\N{NO-BREAK SPACE}200"]
)
def test_no_page_joins_digits_across_a_space(client, draft, typed):
    sent = {"revision": 0, f"fuel-{draft.event.first_period.number}": typed}
    assert (
        "may be several numbers"
        in client.post(address("schedules:periods", draft, "T_EXAM-1"), sent).text
    )
    assert read_lines(draft.schedule) == []


def test_columns_that_a_file_lacks_stay_as_they_are(client, draft, editor):
    save_schedule(lines=lines_for(draft, fuel="1000000"), **editor)
    url, file = address("schedules:upload", draft), table(draft, "Electricity,Volume", "50,20")
    page = check_file(client, url, file)
    changes = {each.label: each[1:3] for each in page.context["changes"]}
    assert changes["Fuel"] == (6_000_000, 6_000_000)
    assert (changes["Electricity"], changes["A − B"]) == ((0, 50), (5_996_400, 5_995_850))
    client.post(url, confirmation(page))
    assert (totals(draft).fuel, totals(draft).net) == (6_000_000, 5_995_850)


def test_a_colleagues_change_that_leaves_the_totals_alone_is_noticed(client, draft):
    url = address("schedules:upload", draft)
    load_file(client, url, table(draft, "Fuel,Volume", "10,1", "90,1"))
    page = check_file(client, url, table(draft, "Fuel,Volume", "1,1", "2,1"))
    load_file(client, url, table(draft, "Fuel,Volume", "30,1", "70,1"))
    again = client.post(url, confirmation(page), follow=True)
    assert STALE in again.text
    assert totals(draft).fuel == 100
    client.post(url, confirmation(again))
    assert totals(draft).fuel == 3


def test_a_file_with_an_unknown_column_is_called_stale_only_if_the_records_changed(client, draft):
    url = address("schedules:upload", draft)
    page = check_file(client, url, table(draft, "Fuel,Gas cost (£),Volume", "7,600,1"))
    for answer in ("left_out", "fuel"):
        page = client.post(url, confirmation(page) | {"column-4": answer}, follow=True)
        assert "Check before loading" in page.text
        assert STALE not in page.text
    load_file(client, url, table(draft, "Fuel,Volume", ",", "5,1"))
    assert STALE in client.post(url, confirmation(page) | {"column-4": "fuel"}, follow=True).text
    assert totals(draft).fuel == 5


@pytest.mark.parametrize(("answer", "fuel"), [("fuel", 1_000_007), ("left_out", 7)])
def test_saving_waits_until_an_unknown_column_of_numbers_is_placed(client, draft, answer, fuel):
    url = address("schedules:upload", draft)
    file = table(draft, "Fuel,Gas cost (£),Note,Volume", "7,600000,dear,1", ",400000,,1")
    page = load_file(client, url, file)
    assert "What is “Gas cost (£)”?" in page.text
    assert "add up to 1,000,000.00" in page.text
    assert "Save to the claim" not in page.text
    page = client.post(url, confirmation(page) | {"column-4": answer}, follow=True)
    assert totals(draft).line_count == 0
    client.post(url, confirmation(page) | {"column-4": answer})
    assert totals(draft).fuel == fuel


def test_a_column_in_another_unit_cannot_be_placed(client, draft):
    url = address("schedules:upload", draft)
    page = check_file(client, url, table(draft, "Gas (€),Volume", "7,1"))
    assert "must be in £" in client.post(url, confirmation(page) | {"column-3": "fuel"}).text


def test_calculated_cells_are_rounded_with_the_effect_shown_and_nil_is_zero(client, draft):
    url = address("schedules:upload", draft)
    file = table(draft, "Fuel,Other,Volume", "13436.2142989,-,1.0005", "-0.005,nil,0")
    page = check_file(client, url, file)
    assert "rounded to the penny: 2. That changes A by −£0.0093" in page.text
    client.post(url, confirmation(page))
    assert (totals(draft).fuel, totals(draft).volume_mwh) == (Decimal("13436.20"), Decimal("1.001"))


def test_the_check_page_can_be_gone_back_to_but_only_by_its_own_person(client, client_for, draft):
    url = address("schedules:upload", draft)
    page = check_file(client, url, table(draft, "Fuel,Volume", "7,1"))
    checked_at = page.redirect_chain[-1][0]
    assert "Check before loading" in client.get(checked_at).text
    client.post(url, confirmation(page))
    assert "loaded already" in client.get(checked_at, follow=True).text
    assert client_for(signatory_of(draft.party)).get(checked_at).url == url


@pytest.mark.parametrize(
    ("figures", "warning", "at_stake"),
    [
        ({"fuel": "250000", "volume_mwh": "0"}, "Fuel with no volume", 1_000_000),
        ({"fuel": "900000", "volume_mwh": "11000"}, "beyond registered capacity", 2_640_000),
    ],
)
def test_a_warning_is_acknowledged_to_sign_and_reaches_the_committee(
    client_for, figures, warning, at_stake
):
    claim = make_draft(**figures)
    client, url = client_for(signatory_of(claim.party)), address("claims:check", claim)
    page = client.get(url)
    assert warning in page.text
    signing = confirmation(page) | {"declared": "on", "password": PASSWORD}
    assert "Read the warnings" in client.post(url, signing).text
    client.post(url, signing | {"acknowledged": "on"})
    claim.refresh_from_db()
    [check] = checks_on_lodged(claim)
    assert (check.at_stake, check.sentence.endswith("acknowledged this.")) == (at_stake, True)


def test_a_unit_with_no_capacity_on_record_still_cannot_give_22_gigawatts(db):
    claim = make_draft(volume_mwh="11000")
    claim.party.bm_units.update(generation_capacity_mw=None, demand_capacity_mw=None)
    assert "22,000 MW" in checks_on_lodged(claim)[0].sentence


def test_good_files_are_kept_in_order_and_described_on_one_page(client, draft):
    names = [f"{letter}.txt" for letter in "zyxwvu"]
    files = [
        SimpleUploadedFile(name, name.encode()) for name in [*names[:3], "run.exe", *names[3:]]
    ]
    page = client.post(address("claims:evidence", draft), {"uploads": files}, follow=True).text
    assert page.index("Not added: run.exe") < page.index("6 files added") < page.index("<h1")
    assert [each.file.name for each in draft.evidence.all()] == names

    keys = [str(each.pk) for each in draft.evidence.all()]
    typed = dict.fromkeys(keys, "") | {keys[0]: "The log", "for_all": "Invoices"}
    client.post(address("claims:describe_all", draft), typed)
    assert [each.description for each in draft.evidence.all()] == ["The log", *["Invoices"] * 5]
    assert "Remove z.txt?" in client.get(address("claims:remove_evidence", draft, keys[0])).text
    assert draft.evidence.count() == 6


def test_a_total_is_limited_by_its_run_and_not_by_one_period(client, draft):
    url = address("schedules:spread", draft, "T_EXAM-1")
    form = client.get(url).context["form"]
    run = {name: form[name].value() for name in ("revision", "first", "last")}
    assert (
        "too large" in client.post(url, run | {"last": run["first"], "volume_mwh": "250000"}).text
    )
    client.post(url, run | {"volume_mwh": "250000"})
    assert totals(draft).volume_mwh == 250_000


def test_the_workbook_has_its_totals_and_guidance_and_loads_again(client, draft, editor):
    before = save_schedule(lines=lines_for(draft), **editor).digest
    workbook = client.get(address("schedules:workbook", draft, "xlsx")).getvalue()
    sheets = {sheet.name: list(sheet.rows()) for sheet in open_document(workbook).sheets}
    assert list(sheets) == ["Costs and volumes", "Totals", "Guidance"]
    assert sheets["Totals"][-1] == ["Net (A − B)", "2400"]
    page = load_file(client, address("schedules:upload", draft), workbook, "mine.xlsx")
    assert ("Read 6 rows" in page.text, totals(draft).digest) == (True, before)
