"""Against a server of our own on loopback, which plays the replies that it is given."""

import json
import threading
from datetime import date, timedelta
from email.utils import format_datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from io import StringIO
from types import SimpleNamespace
from urllib.parse import parse_qs, parse_qsl, urlsplit

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone
from playwright.sync_api import expect

from p232site.accounts.models import Role
from p232site.market.models import BMUnit
from pricing.reference.documents import insights
from pricing.reference.models import MarketIndex, SystemPrice
from pricing.reference.readers import Kind
from tests.support.browser import assert_accessible, press
from tests.support.events import make_shutdown
from tests.support.jobs import run_jobs
from tests.support.people import make_party, make_unit, make_user
from tests.support.reference import DAY, load, price_file

pytestmark = pytest.mark.django_db

SILENCE, HANG_UP = object(), object()


def reply(*records, status=200, headers=None):
    return status, headers or {}, json.dumps({"data": records}).encode()


def price(day=DAY):
    return {
        "settlementDate": str(day),
        "settlementPeriod": 1,
        "createdDateTime": "2024-04-16T00:00:00Z",
        "systemSellPrice": 13.57004255319149,
        "systemBuyPrice": 13.57004255319149,
    }


@pytest.fixture(autouse=True)
def api(settings, monkeypatch):
    played = SimpleNamespace(replies=[], asked=[], waits=[], units=[])
    finished = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            address = urlsplit(self.path)
            played.asked.append((address.path, dict(parse_qsl(address.query))))
            played.units += parse_qs(address.query).get("bmUnit", [])
            answer = played.replies.pop(0)
            if answer is SILENCE:
                finished.wait()
            elif answer is not HANG_UP:
                status, headers, body = answer
                self.send_response_only(status)
                for header in {"Content-Length": len(body), **headers}.items():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.005]).start()
        settings.P232_INSIGHTS_URL = f"http://127.0.0.1:{server.server_port}/v1"
        monkeypatch.setenv("no_proxy", "*")
        monkeypatch.setattr(insights, "time", SimpleNamespace(sleep=played.waits.append))
        yield played
        finished.set()
        server.shutdown()


def fetch(*arguments):
    output = StringIO()
    call_command("fetch_data", *(arguments or ["system-prices", f"--from={DAY}"]), stdout=output)
    return output.getvalue()


def test_prices_take_a_call_a_day_and_an_empty_day_is_a_gap(api):
    api.replies += [reply(price()), reply(), reply(price(date(2024, 4, 17)))]
    output = fetch("system-prices", "--from=15/4/2024", "--to=17/4/2024")
    paths = [f"/v1/balancing/settlement/system-prices/2024-04-{day}" for day in (15, 16, 17)]
    assert [path for path, _ in api.asked] == paths
    assert [str(row.sell) for row in SystemPrice.objects.all()] == ["13.57004"] * 2
    assert "Missing: 15 April 2024 period 2 to 16 April 2024 period 48" in output
    assert "Contains BMRS data © Elexon Limited" in output


def test_days_that_came_back_empty_are_named_even_at_the_end_of_the_range(api):
    api.replies += [reply(price()), reply()]
    output = fetch("system-prices", "--from=15/4/2024", "--to=16/4/2024")
    assert "(nothing for 16 April 2024)" in output


def test_every_empty_day_is_named(api):
    api.replies += [reply(), reply(), reply(price()), reply()]
    output = fetch("system-prices", "--from=13/4/2024", "--to=16/4/2024")
    assert "nothing for 13 April 2024 to 14 April 2024, 16 April 2024." in output


def test_a_fault_in_a_reply_names_its_date_and_period(api):
    api.replies += [reply(price() | {"systemBuyPrice": None})]
    with pytest.raises(CommandError, match=r"is blank\. It is for 15 April 2024 period 1"):
        fetch()


def test_an_events_volumes_are_fetched_for_its_instructed_units_and_days(api, browse):
    instructed = make_unit(make_party())
    event, unit = make_shutdown(instructed), instructed.code
    day, number = event.first_period
    row = {"dataset": "B1610", "bmUnit": unit, "settlementDate": str(day), "psrType": "Generation"}
    row |= {"settlementPeriod": number, "settlementRunType": "II", "quantity": 4.5}
    api.replies += [(200, {}, json.dumps([row]).encode()), (200, {}, b"[]")]
    page = browse(make_user(Role.SECRETARIAT))
    page.goto(f"/console/events/{event.pk}/volumes/")
    press(page, "Fetch volumes from Insights")
    run_jobs()
    page.reload()
    expect(page.get_by_role("alert")).to_contain_text("Physical Notifications from Insights")
    press(page, "Load the data")
    page.goto(f"/console/events/{event.pk}/volumes/")
    expect(page.get_by_role("row", name=unit)).to_contain_text("Partly metered")
    assert_accessible(page)
    assert [path for path, _ in api.asked] == [
        "/v1/datasets/B1610/stream",
        "/v1/datasets/PN/stream",
    ]
    assert (api.units, api.asked[0][1]["from"][:10]) == ([unit, unit], str(day))


def test_a_unit_for_which_nothing_came_is_named(api):
    row = {"dataset": "B1610", "bmUnit": "T_A", "settlementDate": "2024-04-15", "psrType": "G"}
    api.replies += [(200, {}, json.dumps([row | {"settlementPeriod": 1, "quantity": 4}]).encode())]
    output = fetch("metered-volumes", "--from=2024-04-15", "--unit=T_A", "--unit=T_B")
    assert "Insights had nothing for T_B." in output


def test_the_market_index_is_asked_for_a_week_at_a_time(api):
    row = {"settlementDate": "2024-04-01", "settlementPeriod": 1, "price": 1.5, "volume": 2}
    api.replies += [reply(row | {"dataProvider": name}) for name in ("APXMIDP", "N2EXMIDP")]
    fetch("market-index", "--from=2024-04-01", "--to=2024-04-08")
    assert [(query["from"][:10], query["to"][:10]) for _, query in api.asked] == [
        ("2024-04-01", "2024-04-07"),
        ("2024-04-08", "2024-04-08"),
    ]
    assert MarketIndex.objects.filter(load__indicative=True).count() == 2


def test_it_backs_off_and_waits_as_long_as_it_is_told(api):
    later = format_datetime(timezone.now() + timedelta(seconds=110), usegmt=True)
    api.replies += [HANG_UP, reply(status=500), reply(status=429, headers={"Retry-After": "30"})]
    api.replies += [reply(status=503, headers={"Retry-After": later}), reply(price())]
    assert "1 added" in fetch()
    assert api.waits[:3] == [1, 2, 30]
    assert 30 < api.waits[3] <= 110


def test_a_silent_server_times_out(api, monkeypatch):
    monkeypatch.setattr(insights, "TIMEOUT_SECONDS", 0.02)
    api.replies += [SILENCE] * 5
    with pytest.raises(CommandError, match=r"asked 5 times .* did not answer within"):
        fetch()


@pytest.mark.parametrize(
    ("replies", "cause"),
    [
        ([reply(status=500)] * 5, "it answered 500 Internal Server Error"),
        ([(400, {}, b"The date is invalid")], "400 Bad Request. The date is invalid"),
        ([(302, {"Location": "/elsewhere"}, b"")], "it answered 302"),
        ([reply(status=429, headers={"Retry-After": "3600"})], "wait 3,600 seconds"),
        ([(200, {}, b"<html>Down for maintenance")], "something other than the data"),
        ([reply(price() | {"systemBuyPrice": None})], "record 2: System Buy Price is blank"),
    ],
)
def test_a_failure_on_any_day_loads_none_of_them(api, replies, cause):
    api.replies += [reply(price(date(2024, 4, 14))), *replies]
    with pytest.raises(CommandError, match=cause):
        fetch("system-prices", "--from=2024-04-14", "--to=2024-04-15")
    assert (api.replies, SystemPrice.objects.count()) == ([], 0)


def test_no_rows_at_all_is_an_error(api):
    api.replies += [reply()]
    with pytest.raises(CommandError, match="has no rows"):
        fetch()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "Say which days"),
        (["--from=2024-04-15", "--to=2024-04-14"], "cannot be before"),
        (["--from=2020-01-01", "--to=2024-01-01"], "up to 366 days"),
        (["--from=2099-01-01"], "still to come"),
    ],
)
def test_a_wrong_range_is_refused_without_a_call(api, options, cause):
    with pytest.raises(CommandError, match=cause):
        fetch("system-prices", *options)
    assert api.asked == []


def test_a_fetch_in_the_console_waits_for_confirmation_and_keeps_portal_prices(api, client_for):
    load(price_file())
    api.replies += [reply(price())]
    secretary = client_for(make_user(Role.SECRETARIAT))
    form = {"kind": Kind.PRICES, "first": "15/4/2024"}
    page = secretary.post("/console/reference/fetch/", form).url
    run_jobs()
    assert "Insights differs from 1 settled figure" in secretary.get(page).text
    secretary.post(page)
    assert SystemPrice.objects.filter(sell=50).count() == 48


def test_the_real_replies_load_and_our_calls_are_in_the_published_description(api, shared):
    data = shared / "data"
    described = json.loads((data / "api/insights_openapi_2026-01.json").read_bytes())["paths"]
    example = described["/balancing/pricing/market-index"]["get"]["responses"]["200"]["content"]
    api.replies += [
        (200, {}, (data / "prices/insights_2025-10-26_50periods.json").read_bytes()),
        (200, {}, (data / "bm-units/insights_bmunits_all.json").read_bytes()),
        (200, {}, json.dumps(example["application/json"]["example"]).encode()),
        (200, {}, (data / "volumes/insights_B1610_SGRWO-1.json").read_bytes()),
        (200, {}, (data / "volumes/insights_PN_SGRWO-1.json").read_bytes()),
    ]
    fetch("system-prices", "--from=2025-10-26")
    assert "Contains BMRS data" in fetch("bm-units")
    fetch("market-index", "--from=2022-09-26")
    assert "3 added" in fetch("metered-volumes", "--from=2025-03-01", "--unit=T_SGRWO-1")
    assert "3 added" in fetch("physical-notifications", "--from=2025-03-01", "--unit=T_SGRWO-1")
    assert [m.objects.count() for m in (SystemPrice, BMUnit, MarketIndex)] == [50, 2671, 1]
    for path, query in api.asked:
        operation = described[path[3:].replace("2025-10-26", "{settlementDate}")]["get"]
        offered = [p for p in operation.get("parameters", []) if p["in"] == "query"]
        assert {p["name"] for p in offered if p.get("required")} <= query.keys()
        assert query.keys() <= {p["name"] for p in offered}
