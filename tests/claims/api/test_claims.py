from itertools import count

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from claims.models import Claim
from p232site.accounts.models import Membership
from tests.support.api import api_client, make_token
from tests.support.claims import (
    ask_party,
    attach,
    decide,
    lodge,
    make_draft,
    make_fuel_draft,
    signatory_of,
)
from tests.support.database import built_once
from tests.support.events import instruct, make_approved_price, make_shutdown
from tests.support.people import make_party, make_unit
from tests.support.queries import assert_queries_do_not_grow
from tests.support.sittings import release

JSON = "application/json"


@pytest.fixture
@built_once
def draft(db):
    return make_draft()


@pytest.fixture
def api(draft):
    return api_client(make_token(draft.party))


def at(claim, part=""):
    return f"/api/v1/claims/{claim}{part}"


def line_of(api, draft, **figures):
    first = api.get(at(draft, "/schedule")).json()["items"][0]
    place = {name: first[name] for name in ("bm_unit", "settlement_date", "settlement_period")}
    return place | {"volume_mwh": "1"} | figures


def test_a_token_reaches_one_party_even_if_its_maker_acts_for_two(draft, api):
    other = make_draft()
    Membership.objects.create(user=signatory_of(draft.party), party=other.party, role="signatory")
    assert [c["reference"] for c in api.get("/api/v1/claims").json()["items"]] == [draft.reference]
    for part in [
        "",
        "/schedule",
        "/evidence",
        f"/evidence/{other.evidence.first().pk}",
        "/notices",
    ]:
        assert api.get(at(other, part)).status_code == 404
    assert api.put(at(other, "/statement"), {"statement": "x"}, JSON).status_code == 404
    assert api.post("/api/v1/claims", {"event_id": str(other.event_id)}, JSON).status_code == 422


def test_an_award_is_hidden_until_its_notice_is_issued(draft, api):
    outcome = decide(lodge(draft), "1234.50", issue=False)
    assert api.get(at(draft)).json()["status"] == "notice_to_follow"
    assert api.get(at(draft, "/notices")).json()["items"] == []
    assert api.get(at(draft, f"/notices/{outcome.pk}")).status_code == 404


def test_an_issued_notice_is_listed_and_downloaded(draft, api):
    decide(lodge(draft), "1234.50")
    [notice] = api.get(at(draft, "/notices")).json()["items"]
    assert notice["award"] == "1234.50"
    assert api.get(at(draft, f"/notices/{notice['id']}")).getvalue().startswith(b"%PDF")


def test_a_lodged_claim_cannot_be_changed(draft, api):
    lodge(draft)
    reply = api.put(at(draft, "/statement"), {"statement": "More."}, JSON)
    assert (reply.status_code, reply.json()["code"]) == (422, "refused")


def test_a_retried_write_is_not_repeated_over_a_later_one(draft, api):
    def put(statement, key):
        body = {"statement": statement}
        return api.put(at(draft, "/statement"), body, JSON, headers={"Idempotency-Key": key})

    put("First.", "a")
    put("Second.", "b")
    assert put("First.", "a").json()["statement"] == "Second."
    assert put("Third.", "a").json()["code"] == "conflict"


def test_a_stale_revision_overwrites_nothing(draft, api):
    body = {"statement": "Mine.", "revision": api.get(at(draft)).json()["revisions"]["statement"]}
    assert api.put(at(draft, "/statement"), body, JSON).status_code == 200
    assert api.put(at(draft, "/statement"), body | {"statement": "No."}, JSON).status_code == 409
    assert Claim.objects.get().statement == "Mine."


def test_evidence_sent_twice_is_attached_once_and_can_be_removed(draft, api):
    def send():
        file = SimpleUploadedFile("log.txt", b"Shift log")
        return api.post(at(draft, "/evidence"), {"file": file, "description": "Log"}).json()

    added = send()
    assert send() == added
    address = at(draft, f"/evidence/{added['id']}")
    assert api.get(address).getvalue() == b"Shift log"
    assert [api.delete(address, headers={"Idempotency-Key": "k"}).status_code for _ in "12"] == [
        204,
        204,
    ]
    assert api.get(address).status_code == 404


@pytest.mark.parametrize(
    ("figures", "cause"),
    [
        ({"fuel": 10.5}, "lines.0.fuel: Send this as a string"),
        ({"fuel": "10.005"}, "lines.0.fuel"),
        ({"feul": "10"}, "lines.0.feul"),
        ({"bm_unit": "T_OTHER-1"}, "T_OTHER-1"),
    ],
)
def test_a_wrong_line_is_named_and_the_draft_is_kept(draft, api, figures, cause):
    before = api.get(at(draft)).json()["schedule"]
    reply = api.put(at(draft, "/schedule"), {"lines": [line_of(api, draft, **figures)]}, JSON)
    assert cause in reply.json()["problems"][0]
    assert api.get(at(draft)).json()["schedule"] == before


def test_a_schedule_comes_as_a_file_and_is_read_back_a_page_at_a_time(draft, api):
    lines = api.get(at(draft, "/schedule")).json()["items"]
    rows = [f"{n['bm_unit']},{n['settlement_date']},{n['settlement_period']},7.25,2" for n in lines]
    text = "\n".join(["BM Unit,Date,Period,Fuel,Volume", *rows])
    reply = api.post(
        at(draft, "/schedule/file"), {"file": SimpleUploadedFile("s.csv", text.encode())}
    )
    assert reply.json()["schedule"]["avoidable_cost"] == "29.00"

    first, second = (api.get(at(draft, f"/schedule?page_size=3&page={n}")).json() for n in (1, 2))
    assert (first["next_page"], second["next_page"]) == (2, None)
    assert [(n["fuel"], n["net"]) for n in first["items"] + second["items"]] == [
        ("7.25", "-112.75")
    ] * 4


def test_fuel_security_costs_are_saved_by_heading(db):
    claim = make_fuel_draft()
    api = api_client(make_token(claim.party))
    costs = {
        "fuel": {"anticipation": "100.10", "security_period": "2000"},
        "emissions": {"security_period": "5"},
    }
    assert api.put(at(claim, "/costs"), {"costs": costs}, JSON).json()["total"] == "2105.10"
    assert (
        api.put(at(claim, "/period"), {"stage": "anticipation"}, JSON).json()["stage"]
        == "anticipation"
    )


@pytest.mark.parametrize(
    ("method", "address", "body", "status"),
    [
        ("GET", "/api/v1/nothing", "", 404),
        ("DELETE", "/api/v1/claims", "", 405),
        ("POST", "/api/v1/claims", "{", 400),
        ("POST", "/api/v1/claims", " " * 3_000_000, 413),
        ("GET", "/api/v1/events?page=0", "", 422),
    ],
    ids=lambda value: str(value)[:20],
)
def test_every_error_has_the_same_shape(api, method, address, body, status):
    reply = api.generic(method, address, body, JSON)
    assert (reply.status_code, set(reply.json())) == (status, {"code", "problems"})


@pytest.mark.slow
def test_no_list_takes_more_queries_for_more_rows(draft, api):
    party, event, names = draft.party, draft.event, count()
    running = make_shutdown(ended=False)
    growth = {
        "/api/v1/events": make_shutdown,
        f"/api/v1/events/{running.pk}/prices": lambda: make_approved_price(
            running, str(next(names))
        ),
        "/api/v1/totals": lambda: release(lodge(make_draft()).event),
        "/api/v1/instructions": lambda: instruct(event, make_unit(party)),
        "/api/v1/deadlines": lambda: make_shutdown(make_unit(party)),
        "/api/v1/claims": lambda: make_draft(party=party),
        at(draft, "/evidence"): lambda: attach(draft, f"{next(names)}.txt"),
    }
    for address, add_row in growth.items():
        assert_queries_do_not_grow(api, address, add_row)


def test_anyone_reads_an_approved_price_as_strings(client, db):
    make_approved_price(event := make_shutdown(make_unit(make_party())), "61.5")
    [price] = client.get(f"/api/v1/events/{event.pk}/prices").json()["items"]
    assert (price["method"], price["prices"]) == ("The Panel's own table", ["61.50000"] * 48)


def test_a_lodged_claim_lists_what_is_due_from_the_party_and_from_nobody_else(draft, api):
    lodge(draft)
    request = ask_party(draft)
    ask_party(draft, addressee="system_operator")
    [due] = api.get(at(draft)).json()["follow_ups"]
    assert due["last_day"] == request.due_on.isoformat()
    assert due["url"].endswith(request.get_absolute_url())


def test_a_fuel_security_claim_that_names_no_direction_is_told_so(draft, api):
    event_id = make_fuel_draft(party=draft.party).event_id
    [problem] = api.post("/api/v1/claims", {"event_id": str(event_id)}, JSON).json()["problems"]
    assert "under one direction" in problem


def test_lines_go_back_as_they_came_and_a_fault_is_put_in_plain_words(db, client):
    draft = make_draft()
    url = f"/api/v1/claims/{draft}/schedule"
    headers = {"Authorization": f"Bearer {make_token(draft.party)}"}
    lines = client.get(url, headers=headers).json()["items"]

    def put(lines):
        return client.put(url, {"lines": lines}, "application/json", headers=headers).json()

    assert put(lines)["total"] == "1600.00"
    assert put([lines[0] | {"fuel": "1,000"}])["problems"] == [
        "lines.0.fuel: This is not an amount. Enter it like 1234.50 or -200, with up to 2 decimal "
        "places."
    ]


def test_a_line_end_counts_once_in_a_statement(api, draft):
    longest = "abc\r\n" * 4999 + "abcd"
    reply = api.put(at(draft, "/statement"), {"statement": longest}, JSON)
    assert reply.json()["statement"] == longest
    reply = api.put(at(draft, "/statement"), {"statement": longest + "e"}, JSON)
    assert "Enter no more than 20,000 characters." in reply.text
