"""Loss multipliers by zone, as the Elexon Portal gives them."""

from datetime import UTC, datetime

import pytest
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from claims.schedules.models import SettlementData
from p232site.accounts.models import Role
from p232site.audit.models import Entry
from p232site.market.models import BMUnit, Event, Instruction
from pricing.reference.actions.loading import load_files
from pricing.reference.readers import read_file
from tests.support.browser import assert_accessible, press
from tests.support.events import instruct, make_event
from tests.support.people import make_user
from tests.support.uploads import check_file, confirmation

pytestmark = pytest.mark.django_db

REGISTER = b"""BM Unit ID,Party ID,Party name,GSP Group Id,Prod/Cons Status,TLF
E_EXAM-1,EXAM,Example Power,_B,C,.005
T_EXAM-2,EXAM,Example Power,,P,.005
T_EXAM-3,EXAM,Example Power,,,.009
T_EXAM-4,EXAM,Example Power,,,.009"""
HEADINGS = "Settlement Date,Settlement Run Type,Settlement Period,Zone,Off Taking,Delivering"
BY_ZONE = "\n".join(
    [HEADINGS, "15/01/2014,II,21,2,1.5,1.5"]
    + ["26/10/2013,DF,50,1,1,1"]
    + [f"15/01/2014,RF,21,{zone},1.0{zone:02},0.9{zone:02}" for zone in range(1, 15)]
).encode()


@pytest.fixture
def url():
    """The upload page of an event in which each unit was instructed for periods 21 and 22."""
    load_files([REGISTER], by=None, now=timezone.now())
    event = make_event(Event.Kind.PARTIAL_SHUTDOWN, datetime(2014, 1, 15, 10, tzinfo=UTC))
    ends_at, basis = datetime(2014, 1, 15, 11, tzinfo=UTC), Instruction.Basis.BC2_9_1_2_E_I
    instruct(event, *BMUnit.objects.all(), ends_at=ends_at, basis=basis)
    return reverse("console:settlement_upload", args=[event.pk, "loss-multipliers"])


@pytest.fixture
def client(client_for):
    return client_for(make_user(Role.SECRETARIAT))


def answer(client, url, page, answers=()):
    return client.post(url, confirmation(page) | dict(answers), follow=True)


def loaded():
    return {row[0]: row[3] for row in SettlementData.objects.last().rows if row[2] == 21}


def test_sides_that_seem_to_have_changed_places_are_pointed_out(url, client):
    swapped = BY_ZONE.replace(b"Off Taking,Delivering", b"Delivering,Off Taking")
    for content in (BY_ZONE, swapped):
        page = check_file(client, url, content, settlement_run="RF")
        assert ("have not changed places" in page.text) is (content is swapped)


def test_only_what_the_register_lacks_is_asked_for_and_it_is_asked_once(url, client):
    page = check_file(client, url, BY_ZONE, settlement_run="RF")
    assert "Give the zone and side of 2 BM Units" in page.text
    page = answer(client, url, page, {"zone:T_EXAM-3": "14", "side:": "delivering"})
    assert "Give the zone and side of 1 BM Unit<" in page.text
    page = answer(client, url, answer(client, url, page), {"zone:T_EXAM-4": "13"})
    assert "T_EXAM-4 on 15 January 2014: period 22." in page.text
    assert not SettlementData.objects.exists()

    assert "Loss multipliers are loaded" in answer(client, url, page).text
    figures = {"E_EXAM-1": "1.002", "T_EXAM-2": "0.902", "T_EXAM-3": "0.914", "T_EXAM-4": "0.913"}
    assert loaded() == figures
    assert Entry.objects.filter(action="loss_zone.set").count() == 1

    load_files([REGISTER], by=None, now=timezone.now())
    page = check_file(client, url, BY_ZONE, settlement_run="RF")
    assert "these figures are already loaded" in page.text
    answer(client, url, answer(client, url, page, {"side:T_EXAM-2": "offtaking"}))
    assert loaded() == figures | {"T_EXAM-2": "1.002"}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("15/01/2014,RF,21,15,1,1", "“15” is not a zone from 1 to 14"),
        ("15/01/2014,RF,21,,1,1", "Zone is blank"),
        ("15/01/2014,DF,21,1,1,1", "include the DF run, but you chose RF"),
        ("15/01/2014,RF,49,1,1,1", "15 January 2014 has no period 49"),
        ("15/01/2014,R3,21,1,1,1\n15/01/2014,RF,22,1,1,1", "R3 and RF runs. Choose the earliest"),
        ("14/01/2014,RF,21,1,1,1", "has nothing for this event"),
        ("15/01/2014,RF,21,1,1,1\n15/01/2014,RF,21,1,1,0.9", "An earlier row has other figures"),
    ],
)
def test_a_wrong_file_is_refused_with_its_cause(url, client, row, cause):
    assert cause in check_file(client, url, f"{HEADINGS}\n{row}".encode(), settlement_run="RF").text


def test_periods_may_be_from_later_runs_than_the_one_chosen(url, client):
    content = BY_ZONE + b"\n15/01/2014,DF,22,2,1,1"
    page = check_file(client, url, content, settlement_run="RF")
    assert "Some periods are from a later run: DF." in page.text


@pytest.mark.slow
def test_the_portals_file_loads_and_its_register_places_nearly_every_unit(url, client, shared):
    content = (shared / "data/more/portal_tlm_2013-09_2014-03.csv").read_bytes()
    page = check_file(client, url, content, settlement_run="RF")
    assert "has 106,456 rows" in page.text
    answer(client, url, answer(client, url, page, {"zone:": "2", "side:": "delivering"}))
    assert (loaded()["E_EXAM-1"], loaded()["T_EXAM-4"]) == ("1.0121782", "0.9898031")

    placings = read_file(shared / "data/bm-units/portal_reg_bm_units_2024.csv").placings
    assert (placings["T_DRAXX-1"], placings["T_PEHE-1"].zone) == (("12", "delivering"), "14")
    assert sum(not all(each) for each in placings.values()) < 10


def test_units_are_placed_in_a_browser(transactional_db, url, browse):
    page = browse(make_user(Role.SECRETARIAT))
    page.goto(url)
    file = {"name": "tlm.csv", "mimeType": "text/csv", "buffer": BY_ZONE}
    page.locator("input[type=file]").set_input_files(file)
    page.get_by_label("Final Reconciliation (RF)").check()
    press(page, "Check the file")
    assert_accessible(page)
    page.get_by_label("Zone of T_EXAM-3").select_option("14")
    page.get_by_label("Every blank zone").select_option("12")
    page.get_by_label("Every blank side").select_option("delivering")
    press(page, "Check again")
    press(page, "Load the file")
    expect(page.get_by_role("status")).to_contain_text("Loss multipliers are loaded")
    assert (loaded()["T_EXAM-3"], loaded()["T_EXAM-4"]) == ("0.914", "0.912")
