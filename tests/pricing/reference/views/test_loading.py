from datetime import date, timedelta
from itertools import count

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from playwright.sync_api import expect

from p232site.accounts.models import Role
from p232site.files.actions.uploads import ALREADY_LOADED, STALE
from pricing.reference.actions import uploads
from pricing.reference.models import Load, MarketIndex, SystemPrice, Upload
from tests.support.browser import assert_accessible, follow, press
from tests.support.jobs import run_jobs
from tests.support.people import make_user
from tests.support.queries import assert_queries_do_not_grow
from tests.support.reference import DAY, load, price_file, price_rows
from tests.support.uploads import confirmation


@pytest.fixture
def secretary(client_for):
    return client_for(make_user(Role.SECRETARIAT))


def send(client, *contents):
    files = [SimpleUploadedFile("prices.csv", content) for content in contents]
    return client.post(reverse("console:reference_load"), {"uploads": files}).url


def test_nothing_is_loaded_until_it_is_confirmed_and_then_only_once(secretary):
    page = send(secretary, price_file())
    assert "Nothing has been changed yet" in secretary.get(page).text
    assert not SystemPrice.objects.exists()
    secretary.post(page)
    assert ALREADY_LOADED in secretary.post(page).text
    run_jobs()
    assert (SystemPrice.objects.count(), Load.objects.count()) == (48, 1)


def test_a_refused_upload_keeps_its_problems_and_cannot_be_loaded(secretary):
    page = send(secretary, price_file([[DAY, 1, "plenty", 50]]))
    assert "plenty" in secretary.get(page).text
    secretary.post(page)
    assert (Upload.objects.get().state, SystemPrice.objects.count()) == ("refused", 0)


def test_a_discarded_upload_cannot_be_loaded(secretary):
    page = send(secretary, price_file())
    secretary.post(f"{page}discard/")
    secretary.post(page)
    assert (Upload.objects.get().state, SystemPrice.objects.count()) == ("discarded", 0)


def test_the_page_asks_what_a_file_holds_where_that_is_a_guess(secretary):
    load(price_file())
    page = send(secretary, f"Date,Period,Price,Volume\n{DAY},1,70.5,900".encode())
    asking = secretary.get(page).text
    assert all(words in asking for words in ("contradicts most", "sell 50", "sell 70.5"))
    assert "Say what prices.csv holds" in secretary.post(page).text
    assert (
        "Market index, 15 April"
        in secretary.post(page, {"kind-0": "market-index"}, follow=True).text
    )
    secretary.post(page)
    assert (SystemPrice.objects.filter(sell=50).count(), MarketIndex.objects.count()) == (48, 1)


def test_a_preview_that_has_gone_stale_is_shown_again(secretary):
    page = send(secretary, price_file())
    load(price_file(price_rows(sell="60")))
    assert STALE in secretary.post(page, follow=True).text
    assert SystemPrice.objects.filter(sell=60).count() == 48
    secretary.post(page)
    assert SystemPrice.objects.filter(sell=50).count() == 48


def test_a_double_click_does_not_confirm_a_preview_that_nobody_saw(secretary):
    page = send(secretary, price_file())
    first = confirmation(secretary.get(page))
    load(price_file(price_rows(sell="60")))
    secretary.post(page, first)
    again = secretary.post(page, first, follow=True)
    assert again.text.count(STALE) == 1
    assert SystemPrice.objects.filter(sell=60).count() == 48
    secretary.post(page, confirmation(again))
    assert SystemPrice.objects.filter(sell=50).count() == 48


def test_a_double_click_on_saying_what_a_file_holds_does_not_load_it(secretary):
    page = send(secretary, f"Date,Period,Price,Volume\n{DAY},1,70.5,900".encode())
    answer = confirmation(secretary.get(page)) | {"kind-0": "market-index"}
    for _ in range(2):
        secretary.post(page, answer)
    assert (Upload.objects.get().state, MarketIndex.objects.count()) == ("ready", 0)


def test_a_change_beyond_the_examples_shown_makes_a_preview_stale(secretary):
    load(price_file(price_rows(sell="60")))
    page = send(secretary, price_file())
    load(price_file(price_rows(sell="70")[-1:]))
    assert STALE in secretary.post(page, follow=True).text
    assert SystemPrice.objects.filter(sell=70).count() == 1


@pytest.mark.parametrize(("answer", "price"), [({}, 50), ({"replace_settled": "on"}, 99)])
def test_settled_prices_are_replaced_only_if_the_box_is_ticked(secretary, answer, price):
    load(price_file())
    page = send(secretary, price_file(price_rows(sell="99"), insights=True))
    assert "Contains BMRS data © Elexon Limited" in secretary.get(page).text
    secretary.post(page, answer)
    assert SystemPrice.objects.filter(sell=price).count() == 48


def test_a_large_file_is_left_to_the_worker_which_reports_progress(secretary, monkeypatch):
    monkeypatch.setattr(uploads, "AT_ONCE_BYTES", 0)
    page = send(secretary, price_file())
    assert secretary.get(page)["Refresh"] == "2"
    seen, preview = [], uploads._preview
    monkeypatch.setattr(
        uploads, "_preview", lambda files: seen.append(secretary.get(page).text) or preview(files)
    )
    run_jobs()
    assert "Comparing with what is already loaded" in seen[0]
    assert "Being loaded" in secretary.post(page, follow=True).text
    run_jobs()
    assert SystemPrice.objects.count() == 48
    assert "Refresh" not in secretary.get(page)


def test_the_worker_loads_nothing_for_someone_who_has_lost_the_role(secretary, monkeypatch):
    page = send(secretary, price_file())
    monkeypatch.setattr(uploads, "AT_ONCE_BYTES", 0)
    secretary.post(page)
    Upload.objects.get().started_by.role_grants.all().delete()
    run_jobs()
    assert (Upload.objects.get().state, SystemPrice.objects.count()) == ("refused", 0)


def test_only_the_secretariat_sees_an_upload(secretary, client_for):
    page = send(secretary, price_file())
    operator = client_for(make_user(Role.SYSTEM_OPERATOR))
    assert {operator.get(page).status_code, operator.post(page).status_code} == {403}


@pytest.mark.parametrize(
    "path",
    [
        *["", "loads/", "revisions/", "coverage/system-prices/", "system-prices/?q=2024-04"],
        *["market-index/", "bank-rate/", "rpi/", "bank-holidays/", "payment-calendar/"],
        *["metered-volumes/", "physical-notifications/"],
    ],
)
def test_a_list_takes_no_more_queries_as_it_grows(secretary, path):
    serial = count()

    def add_rows():
        day = DAY + timedelta(days=2 * (number := next(serial)))
        load(
            price_file([[day, 1, 1, 1]]),
            price_file([[day, 1, 2, 2]]),
            f"Date,Period,Provider,Price,Volume\n{day},1,APX,1,1".encode(),
            f"Date,Rate\n{day},5".encode(),
            f"BM Unit,Date,Period,Metered\nT_X-1,{day},1,5".encode(),
            f"BM Unit,Date,Period,Notified\nT_X-1,{day},1,5".encode(),
            f"Month,RPI\nMarch {2020 + number},300".encode(),
            f"Date,Holiday\n{2020 + number}-12-25,Christmas Day".encode(),
            f"Settlement Date,Payment Date\n{day},2025-01-01".encode(),
        )

    assert_queries_do_not_grow(secretary, f"/console/reference/{path}", add_rows)


def test_the_secretariat_corrects_a_file_loads_it_and_sees_what_is_covered(browse, worker):
    def upload(content):
        follow(page, "Load files")
        assert_accessible(page)
        file = {"name": "prices.csv", "mimeType": "text/csv", "buffer": content}
        page.get_by_label("Files", exact=True).set_input_files(file)
        press(page, "Check the files")

    load(price_file(price_rows(sell="171")[:3]), name="earlier.csv")
    days = [DAY + timedelta(days) for days in range(-30, 1)]
    rows = [row for day in days if day != date(2024, 4, 2) for row in price_rows(day)]
    del rows[22]
    page = browse(make_user(Role.SECRETARIAT), width=390)
    page.goto("/console/reference/")
    upload(price_file([*rows, [DAY, 49, 1, 1]]))
    expect(page.get_by_role("alert")).to_contain_text("15 April 2024 has no period 49")
    assert_accessible(page)

    padding = b"#" + b" " * 100_000 + b"\n"  # notes, to make it large enough for the worker
    upload(price_file(rows) + padding * 11)
    expect(page.get_by_role("heading", level=1)).to_contain_text("Check before loading")
    expect(page.get_by_role("row", name="15 April 2024 period 1")).to_contain_text("sell 171")
    assert_accessible(page)
    press(page, "Load the data")
    follow(page, "See which days are covered")
    expect(page.get_by_role("row", name="Nothing loaded")).to_contain_text("2 April 2024")
    expect(page.get_by_role("row", name="1 period missing")).to_contain_text("16 March 2024")
    expect(page.get_by_role("row", name="17 March 2024 to 1 April")).to_contain_text("Complete")
    assert_accessible(page)
    for path in ("", "fetch/", "revisions/"):
        page.goto(f"/console/reference/{path}")
        assert_accessible(page)
