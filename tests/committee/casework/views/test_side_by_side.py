import csv
import io
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from claims.actions.schedule import save_schedule
from committee.members.queries import committee_for
from p232site.audit.models import Entry
from p232site.core.london import start_of_day
from p232site.files.tables import csv_bytes, open_document
from p232site.market.models import BMUnit
from pricing.reference.actions.loading import load_files
from tests.committee.sittings.test_no_trace import without_chance
from tests.support.browser import assert_accessible, download, follow, press
from tests.support.casework import adjust, refer
from tests.support.claims import (
    attach,
    lodge,
    make_draft,
    make_fuel_claim,
    make_lodged,
    priced_shutdown,
    signatory_of,
    withdraw,
)
from tests.support.committee import a_secretary, make_committee, members_of, recuse
from tests.support.database import built_once
from tests.support.events import instruct, make_fuel_security
from tests.support.pdf import pdf_text
from tests.support.people import make_party, make_signatory, make_unit
from tests.support.queries import assert_queries_do_not_grow
from tests.support.schedules import lines_for
from tests.support.sittings import make_sitting

pytestmark = pytest.mark.django_db


def claim_for(event, code, fuel_type="CCGT", **figures):
    party = make_party(code, f"{code.title()} Example")
    instruct(event, make_unit(party, f"T_{code}", fuel_type=fuel_type))
    return make_lodged(event, party, **figures)


@pytest.fixture
@built_once
def claims():
    """Four gas units at £90 to £300 a MWh, and a Party with a diesel and an importing unit."""
    event, committee = priced_shutdown(), make_committee(members=2)
    fuel = {"LOW": "900", "MID": "1000", "HIGH": "1100", "DEAR": "3000"}
    made = {code: claim_for(event, code, fuel=cost) for code, cost in fuel.items()}
    party = make_party("TWO", "Two Example")
    instruct(event, make_unit(party, "T_DIESEL", fuel_type="DIESEL"))
    instruct(event, make_unit(party, "T_PUMP", fuel_type=""))
    draft = make_draft(event, party)
    lines = lines_for(draft, fuel="4000")
    lines = [
        line._replace(fuel=Decimal(0), volume_mwh=Decimal(-10))
        if line.bm_unit == "T_PUMP"
        else line
        for line in lines
    ]
    lines[0] = lines[0]._replace(standby=Decimal(4000))
    save_schedule(claim_id=draft.pk, lines=lines, by=signatory_of(party), now=timezone.now())
    attach(draft, "diesel.txt", b"Diesel", supports={"fuel": Decimal(15000)})
    made["TWO"] = lodge(draft)
    for claim in made.values():
        refer(claim, committee)
    return made


def url_for(claim):
    return f"/console/events/{claim.event_id}/compare/"


def exported(client, claim, query=""):
    text = client.get(f"{url_for(claim)}export.csv?{query}").content.decode("utf-8-sig")
    return {row["BM Units"]: row for row in csv.DictReader(io.StringIO(text))}


def cells(row, *headings):
    return [row[heading] for heading in headings]


def test_each_unit_has_its_rates_and_its_place_or_the_reason_for_none(claims, client_for):
    client = client_for(a_secretary())
    rows = exported(client, claims["DEAR"])
    assert list(rows) == ["T_DEAR", "T_HIGH", "T_MID", "T_LOW", "T_DIESEL", "T_PUMP"]
    place = ("Place as claimed", "Out of", "Times the median as claimed", "Outlier", "Why no place")
    assert cells(rows["T_DEAR"], *place) == ["1", "4", "3.00", "Yes", ""]
    assert cells(rows["T_DIESEL"], *place) == ["", "", "", "", "Too few peers"]
    rates = [
        f"{measure} as claimed (£)"
        for measure in ("Fuel per MWh", "All costs per MWh", "Standby per MW and hour")
    ]
    assert cells(rows["T_DIESEL"], *rates, "Evidence cover (%)") == [
        "400.00",
        "500.00",
        "16.00",
        "75",
    ]
    assert cells(rows["T_PUMP"], *rates, "Fuel per MWh: why no figure") == ["", "", "", "Imports"]
    whole = exported(client, claims["DEAR"], "view=claims")["T_DIESEL, T_PUMP"]
    assert cells(whole, rates[0], "Fuel type") == ["400.00", "No fuel type; Diesel"]
    assert Entry.objects.filter(action="event.comparison_exported").count() == 2


def test_the_list_is_sorted_and_filtered_and_ignores_a_bad_choice(claims, client_for):
    client = client_for(a_secretary())
    for query, expected in {
        "sort=fuel": "LOW MID HIGH DEAR DIESEL PUMP",
        "sort=-fuel": "DIESEL DEAR HIGH MID LOW PUMP",
        "only=outliers": "DEAR",
        "only=unplaced&fuel_type=Diesel": "DIESEL",
        "q=two+pump": "PUMP",
        "sort=--x&measure=y&view=z&only=w&fuel_type=v&page=u": "DEAR HIGH MID LOW DIESEL PUMP",
    }.items():
        page = client.get(f"{url_for(claims['LOW'])}?{query}").context["page"]
        assert " ".join(row.units[0][2:] for row in page) == expected
    withdraw(claims["LOW"])
    assert exported(client, claims["DEAR"])["T_DEAR"]["Why no place"] == "Too few peers"


def test_a_finding_and_new_metered_volumes_show_at_once(claims, client_for):
    client, dear = client_for(a_secretary()), claims["DEAR"]
    gaps = ["Gap from metered as claimed (MWh)", "Gap from metered as allowed (MWh)"]
    assert cells(exported(client, dear)["T_DEAR"], *gaps) == ["", ""]
    headings = ["BM Unit", "Settlement Date", "Settlement Period", "Metered volume (MWh)"]
    rows = [[*line.place, 8, "SF"] for line in lines_for(dear)[:3]]
    metered = open_document(csv_bytes([*headings, "Settlement Run"], rows), name="metered.csv")
    load_files([metered], by=None, now=timezone.now())
    adjust(dear, "volume_mwh", "32")
    adjust(dear, "fuel", "3040")

    row = exported(client, dear, "only=moved")["T_DEAR"]
    assert cells(row, *gaps, "Periods with metered data") == ["6.000", "0.00", "3"]
    assert cells(row, "Fuel per MWh as allowed (£)", "Place as allowed") == ["95.00", "3"]
    for url in (url_for(dear), f"/console/claims/{dear}/"):
        page = client.get(url).text
        assert all(words in page for words in ("£300.00", "Allowed £95.00", "Allowed 3 of 4"))
        assert ">Outlier<" not in page


def test_a_dear_fuel_draws_a_warning_only_among_its_own_kind(claims, client_for):
    def warnings():
        page = client_for(a_secretary()).get(f"/console/claims/{claims['TWO']}/")
        return [check.bm_unit for check in page.context["warnings"] if "median" in check.sentence]

    assert warnings() == []
    BMUnit.objects.filter(code="T_DIESEL").update(entered_fuel_type="CCGT")
    assert warnings() == ["T_DIESEL"]


def test_someone_of_an_instructed_party_finds_no_page(claims, client_for):
    insider = make_signatory(claims["LOW"].party)
    insider.role_grants.create(role="secretariat")
    assert client_for(insider).get(url_for(claims["LOW"])).status_code == 404


@pytest.mark.slow
def test_the_page_takes_as_many_queries_for_many_claims(client_for):
    event = priced_shutdown()
    url = f"/console/events/{event.pk}/compare/"

    def add_claim():
        refer(claim := make_lodged(event))
        adjust(claim, "fuel", "100")

    assert_queries_do_not_grow(client_for(a_secretary()), url, add_claim)


@pytest.mark.slow
def test_a_hidden_claim_moves_nothing_in_pages_exports_or_the_pack(
    claims, client_for, time_machine
):
    time_machine.move_to(timezone.now(), tick=False)
    dear, committee = claims["DEAR"], committee_for(claims["DEAR"])
    colleague, conflicted = members_of(committee)
    party = make_party("HIDDEN", "Hidden Example")
    for code, fuel_type in enumerate(
        ["CCGT", "CCGT", "CCGT", "DIESEL", "DIESEL", "DIESEL", "WIND"]
    ):
        instruct(dear.event, make_unit(party, f"T_HIDDEN-{code}", fuel_type=fuel_type))
    recuse(conflicted, party)
    sitting = make_sitting(committee, dear, claims["TWO"])
    queries = ["", "view=claims", "measure=cost", "measure=standby", "only=outliers", "q=hidden"]
    pages = [f"{url_for(dear)}{end}?{each}" for each in queries for end in ("", "export.csv")]
    pages += [f"/console/claims/{claims[code]}/" for code in ("DEAR", "TWO")]

    def read_by(person):
        client = client_for(person)
        pack = pdf_text(client.get(f"/console/sessions/{sitting.pk}/pack.pdf").getvalue())
        return {url: without_chance(client.get(url).text) for url in pages} | {"pack": pack}

    before, theirs = read_by(conflicted), read_by(colleague)
    assert "3.00 × median £100.00" in before["pack"]
    refer(hidden := make_lodged(dear.event, party, fuel="2900", standby="10"), committee)
    adjust(hidden, "fuel", "5000")
    moved = read_by(colleague)
    assert [url for url in moved if moved[url] == theirs[url]] == []
    assert read_by(conflicted) == before


@pytest.mark.slow
def test_fuel_security_costs_are_compared_by_the_capacity_and_days_directed(client_for):
    units = [make_unit(make_party(), f"T_{n}", capacity="100") for n in range(4)]
    direction = make_fuel_security(*units, began_at=start_of_day(date(2025, 6, 2)), days=7)
    first, *others = (unit.lead_party for unit in units)
    during = direction.event.starts_at + timedelta(days=3)
    two_days = direction.event.first_day + timedelta(days=1)
    make_fuel_claim(
        direction, others[0], stage="interim", costs_to=two_days, fuel="1000", now=during
    )
    for party in others:
        make_fuel_claim(direction, party, fuel="7000")
    refer(dear := make_fuel_claim(direction, first, fuel="21000", other="700"))
    adjust(dear, "fuel", "14000")

    client = client_for(a_secretary())
    row = exported(client, dear)["T_0"]
    assert cells(row, "Fuel per MW and day as claimed (£)", "Out of") == ["30.00", "4"]
    assert cells(row, "All costs per MW and day as allowed (£)", "Outlier") == ["21.00", "No"]
    rows = client.get(url_for(dear)).context["page"]
    assert [row.rates["fuel"].allowed.value for row in rows] == [20, 10, 10, 10, 5]
    assert "3.00 × median £10.00" in client.get(f"/console/claims/{dear}/").text


def test_a_member_goes_from_the_events_card_to_the_outlier(transactional_db, claims, browse):
    page = browse(members_of(committee_for(claims["DEAR"]))[0], width=1366)
    page.goto("/console/")
    follow(page, "Compare them")
    assert_accessible(page)
    assert "Outliers: 1 of 4" in page.get_by_role("img", name="Fuel per MWh").get_attribute("alt")
    follow(page, "1 outlier")
    assert download(page, "CSV").count(b"\n") == 2
    follow(page, claims["DEAR"].reference)
    assert "1 of 4" in page.get_by_role("region", name="Among its peers").inner_text()

    page = browse(a_secretary(), width=1366)
    page.goto("/console/claims/")
    follow(page, "Compare")
    follow(page, "fill in fuel types")
    assert_accessible(page)
    page.get_by_label("Select T_PUMP").check()
    page.get_by_role("combobox", name="Fuel type").select_option("Pumped storage")
    press(page, "Set the fuel type")
    assert BMUnit.objects.get(code="T_PUMP").fuel_type == "Pumped storage"
