import csv
from datetime import timedelta

import pytest
from django.utils import timezone

from claims.actions.appeals import make_appeal
from claims.actions.extensions import decide_extension
from claims.models import Claim
from committee.casework.queries.waiting import Whom
from committee.casework.views import queue
from p232site.accounts.models import Role
from tests.support.casework import ask, consult, refer
from tests.support.claims import (
    ask_for_time,
    decide,
    make_draft,
    make_fuel_claim,
    make_lodged,
    priced_shutdown,
    signatory_of,
)
from tests.support.committee import a_secretary, make_committee
from tests.support.people import make_party, make_user
from tests.support.queries import assert_queries_do_not_grow

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


@pytest.fixture
def secretary(client_for):
    return client_for(a_secretary())


def listed(client, **filters):
    rows = client.get("/console/claims/", filters).context["rows"]
    return [Claim.objects.get(reference=row["reference"]) for row in rows]


def test_the_queue_says_whom_each_claim_waits_on_and_its_filter_agrees(secretary):
    now = timezone.now()
    earlier = now - timedelta(days=2)
    event, committee = priced_shutdown(), make_committee(name="First Committee", now=earlier)
    fresh = make_lodged(event, now=earlier)
    ready, asked, advising, pleading, extended, appealed = (
        make_lodged(event, now=earlier) for _ in range(6)
    )
    ask_for_time(pleading)
    plea = ask_for_time(extended)
    for claim in (ready, asked, advising, pleading, extended):
        refer(claim, committee)
    decide_extension(
        request_id=plea.pk, until=plea.until, reasons="Yes.", by=a_secretary(), now=now
    )
    ask(asked, "system_operator", days=1, now=earlier)
    ask(asked, "distributor", respondent=make_user(Role.DISTRIBUTOR))
    expert = consult(advising).expert
    decide(appealed, "1")
    make_appeal(
        claim_id=appealed.pk,
        grounds="New.",
        amount_sought=2,
        by=signatory_of(appealed.party),
        now=now,
    )

    rows = secretary.get("/console/claims/?status=all").context["rows"]
    assert {
        Claim.objects.get(reference=row["reference"]): [
            (wait.whom, wait.what, wait.days, wait.overdue) for wait in row["waits"]
        ]
        for row in rows
    } == {
        fresh: [("Secretariat", "to check and refer", 2, False)],
        ready: [("First Committee", "to decide", 0, False)],
        asked: [
            ("System Operator", "to answer a request", 2, True),
            ("Distributor", "to answer a request", 0, False),
        ],
        advising: [(expert.name, "to advise", 0, False)],
        pleading: [("First Committee", "to decide on more time", 0, False)],
        extended: [("Lead Party", "to send its evidence", 0, False)],
        appealed: [("Committee", "to hear an appeal", 0, False)],
    }
    assert {whom: set(listed(secretary, waiting=whom)) for whom in Whom.values} == {
        "secretariat": {fresh},
        "committee": {ready, pleading, appealed},
        "adviser": {advising},
        "party": {extended},
        "system_operator": {asked},
        "distributor": {asked},
    }
    assert listed(secretary) == [fresh, pleading, extended, ready, asked, advising]
    assert listed(secretary, status="appealed") == [appealed]
    overview = secretary.get("/console/").text
    assert "Refer 1 claim" in overview
    assert f"Chase the System Operator: its answer on {asked} is late" in overview


def test_search_filters_paging_and_export_cover_lodged_claims_only(secretary, monkeypatch):
    party = make_party("NORTH", "=Northern Example")
    black_start, fuel, other = make_lodged(party=party), make_fuel_claim(party=party), make_lodged()
    draft = make_draft(other.event)
    decide(black_start, "12.34")

    assert set(listed(secretary)) == {fuel, other}
    for text in ("northern", "north", party.bm_units.first().code.lower()):
        assert set(listed(secretary, q=text)) == {black_start, fuel}
    assert listed(secretary, q=f" {other.reference[-6:].lower()} ") == [other]
    assert listed(secretary, q=draft.reference) == []
    assert set(listed(secretary, party="NORTH")) == {black_start, fuel}
    assert listed(secretary, party="NORTH", kind="FS") == [fuel]
    assert listed(secretary, event=black_start.event_id, status="determined") == [black_start]
    assert (
        len(listed(secretary, event="x", status="x", kind="x", waiting="", page="²", q="ex")) == 3
    )

    monkeypatch.setattr(queue, "PAGE_SIZE", 2)
    assert [len(listed(secretary, status="all", page=page)) for page in (1, 2, 3)] == [2, 1, 1]
    export = secretary.get("/console/claims/export.csv?party=NORTH").content.decode("utf-8-sig")
    rows = {row["Reference"]: row for row in csv.DictReader(export.splitlines())}
    assert rows.keys() == {black_start.reference, fuel.reference}
    assert rows[black_start.reference]["Awarded (£)"] == "12.34"
    assert rows[fuel.reference]["Waiting on"] == "Secretariat to check and refer"
    assert rows[fuel.reference]["Lead Party"] == "'=Northern Example"


def test_the_queue_takes_as_many_queries_however_long_it_is(secretary):
    event, committee = priced_shutdown(), make_committee(members=1)

    def add_claim():
        refer(claim := make_lodged(event), committee)
        ask(claim)

    assert_queries_do_not_grow(secretary, "/console/claims/", add_claim)
