import csv
from decimal import Decimal

import pytest
from django.urls import reverse

from claims.actions.schedule import save_schedule
from claims.schedules.queries.stored_lines import read_lines
from tests.support.events import instruct
from tests.support.jobs import run_jobs
from tests.support.people import make_party, make_signatory, make_unit
from tests.support.queries import assert_queries_do_not_grow
from tests.support.schedules import lines_for

UNIT_PAGES = ["unit", "periods", "spread"]


def address(name, claim, unit="T_EXAM-1"):
    return reverse(f"schedules:{name}", args=[claim.reference, *[unit] * (name in UNIT_PAGES)])


@pytest.fixture
def client(client_for, preparer):
    return client_for(preparer)


def test_typed_rows_are_saved_and_a_blank_row_stays_missing(client, draft):
    first = draft.event.first_period.number
    typed = {f"fuel-{first}": "£1,234.50", f"volume_mwh-{first}": "(2)", f"other-{first + 1}": "0"}
    client.post(address("periods", draft), {"revision": 0, **typed})

    draft.refresh_from_db()
    lines = read_lines(draft.schedule)
    assert [(x.fuel, x.volume_mwh) for x in lines] == [(Decimal("1234.5"), -2), (0, 0)]
    assert "1 of 3 to fill in" in client.get(address("overview", draft)).text


def test_saving_a_page_unchanged_changes_nothing(client, draft, editor):
    before = save_schedule(lines=lines_for(draft, fuel="0", volume_mwh="0"), **editor).digest
    form = client.get(address("periods", draft)).context["form"]
    response = client.post(
        address("periods", draft), {f.name: f.value() for f in form if f.value() is not None}
    )

    draft.refresh_from_db()
    assert (response.status_code, draft.schedule.digest) == (302, before)


def test_every_wrong_cell_is_named_and_what_was_typed_is_kept(client, draft):
    first = draft.event.first_period.number
    typed = {f"fuel-{first}": "lots", f"savings-{first}": "-5", f"other-{first}": "777"}
    page = client.post(address("periods", draft), {"revision": 0, **typed}).text

    assert f"Fuel (£), period {first}: “lots” is not a number" in page
    assert f"Savings (£), period {first}: Enter 0 or more" in page
    assert 'value="777"' in page
    assert read_lines(draft.schedule) == []


def test_an_autosave_keeps_a_refused_cell_as_it_was_and_saves_the_rest(client, draft, editor):
    save_schedule(lines=lines_for(draft, savings="50"), **editor)
    first = draft.event.first_period.number
    typed = {f"fuel-{first}": "7", f"savings-{first}": "(200.00)", f"other-{first}": "lots"}

    def autosave(revision):
        sent = {"revision": revision, **typed}
        return client.post(address("periods", draft), sent, headers={"X-Autosave": "1"})

    assert [autosave(revision).status_code for revision in (0, "")] == [422, 422]
    assert read_lines(draft.schedule)[0].fuel == 1000
    kept = {name: each["kept"] for name, each in autosave(1).json()["refused"].items()}
    assert kept == {f"savings-{first}": "50.00", f"other-{first}": ""}
    line = read_lines(draft.schedule)[0]
    assert (line.fuel, line.savings, line.other) == (7, 50, 0)


def test_a_colleagues_save_is_not_overwritten(client, draft, editor):
    save_schedule(lines=lines_for(draft), **editor)
    page = client.post(address("periods", draft), {"revision": 0}).text

    assert "Priya Example saved this" in page
    assert "The version now saved" in page
    assert len(read_lines(draft.schedule)) == 6


def test_colleagues_can_work_on_different_units_at_once(client, draft):
    typed = {"revision": 0, f"fuel-{draft.event.first_period.number}": "5"}
    for unit in ("T_EXAM-1", "T_EXAM-2"):
        response = client.post(address("periods", draft, unit), typed, headers={"X-Autosave": "1"})
        assert response.json()["revision"] == 1
    assert [line.fuel for line in read_lines(draft.schedule)] == [5, 5]


def test_totals_go_over_a_colleagues_save_only_at_the_second_asking(client, draft, editor):
    form = client.get(address("spread", draft)).context["form"]
    typed = {name: form[name].value() for name in ("revision", "first", "last")} | {"fuel": "3"}
    save_schedule(lines=lines_for(draft), **editor)

    refused = client.post(address("spread", draft), typed)
    assert "Priya Example saved this" in refused.text
    assert read_lines(draft.schedule)[0].fuel == 1000
    client.post(
        address("spread", draft), typed | {"revision": refused.context["form"]["revision"].value()}
    )
    assert read_lines(draft.schedule)[0].fuel == 1


def test_a_run_must_go_forwards_and_have_a_total(client, draft):
    first, last = (
        f"{p.day}:{p.number}" for p in (draft.event.first_period, draft.event.last_period)
    )

    def post(**data):
        return client.post(address("spread", draft), {"revision": 0, **data}).text

    assert "cannot be before the first" in post(first=last, last=first, fuel="1")
    assert "Enter at least one total" in post(first=first, last=last)


def test_the_csv_gives_each_line_with_its_price(client, draft, editor):
    save_schedule(lines=lines_for(draft, savings="100"), **editor)
    rows = list(csv.DictReader(client.get(address("csv", draft)).text.splitlines()))

    names = ("bm_unit", "avoidable_cost", "price", "volume_value", "net")
    assert [rows[-1][name] for name in names] == [
        *("T_EXAM-2", "900.00", "60.00000", "600.00", "300.00")
    ]
    assert len(rows) == 6


def test_a_rival_and_a_visitor_reach_nothing(client_for, draft, editor):
    save_schedule(lines=lines_for(draft), **editor)
    rival, visitor = client_for(make_signatory(make_party())), client_for(editor["by"])
    visitor.logout()

    for name in ["overview", "csv", "remove_uninstructed", *UNIT_PAGES]:
        assert rival.get(address(name, draft)).status_code == 404
        assert rival.post(address(name, draft), {"revision": 1}).status_code in (404, 405)
        assert visitor.get(address(name, draft)).url.startswith("/accounts/login/")


def test_the_overview_takes_no_more_queries_for_more_units(client, draft):
    def add_unit():
        instruct(draft.event, make_unit(draft.party))
        run_jobs()

    assert_queries_do_not_grow(client, address("overview", draft), add_unit)
