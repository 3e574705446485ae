from collections import Counter

import pytest
from django.utils import timezone

from p232site.accounts.models import Role
from p232site.audit.models import Entry
from p232site.core.errors import Refused
from p232site.files.tables import csv_bytes, open_document
from p232site.market.actions.fuel_types import set_fuel_type
from p232site.market.models import BMUnit
from pricing.reference.actions.loading import load_files, load_readings
from pricing.reference.readers import Kind, Reading
from tests.support.events import make_shutdown
from tests.support.people import make_party, make_signatory, make_unit, make_user

pytestmark = pytest.mark.django_db

PAGE = "/console/bm-units/fuel-types/"


def load(**fuel_types):
    rows = [[code, "ACME", fuel_type] for code, fuel_type in fuel_types.items()]
    register = csv_bytes(["elexonBmUnit", "leadPartyId", "fuelType"], rows)
    return load_files([open_document(register, name="units.csv")], by=None, now=timezone.now())


def fuel_types():
    return {unit.code: unit.fuel_type for unit in BMUnit.objects.all()}


def enter(fuel_type, *codes, by=None):
    by = by or make_user(Role.SECRETARIAT)
    set_fuel_type(codes=codes, fuel_type=fuel_type, by=by, now=timezone.now())


@pytest.mark.slow
def test_the_insights_register_gives_fuel_types_and_the_portals_blanks_none(shared):
    for name in ("insights_bmunits_all.json", "portal_reg_bm_units_2024.csv"):
        load_files([shared / "data/bm-units" / name], by=None, now=timezone.now())
        counts = Counter(fuel_types().values())
        assert (counts["Nuclear"], counts["Pumped storage"]) == (16, 16)


def test_no_load_changes_what_the_secretariat_entered_until_it_is_taken_back():
    load(A="", B="OTHER", C="ccgt", D="Pumped storage", E="INTFR", F="TIDAL")
    assert list(fuel_types().values()) == [
        *("", "", "Gas, combined cycle", "Pumped storage", "Interconnector", "TIDAL")
    ]
    enter("DIESEL", "A", "B")
    load(A="", B="OCGT", C="")
    assert list(fuel_types().values())[:3] == ["Diesel", "Diesel", "Gas, combined cycle"]
    enter("", "A", "B")
    assert list(fuel_types().values())[:2] == ["", "Open cycle turbine"]


def test_a_program_may_still_give_a_unit_without_its_fuel_type():
    load(A="WIND")
    values = {(code,): ("Renamed", "ACME", None, None, None) for code in "AB"}
    load_readings(readings=[Reading(Kind.BM_UNITS, "mine", values)], by=None, now=timezone.now())
    assert fuel_types() == {"A": "Wind", "B": ""}


def test_a_bad_entry_is_refused_whole():
    unit = make_unit(make_party(), "A", fuel_type="")
    insider = make_signatory(unit.lead_party)
    insider.role_grants.create(role=Role.SECRETARIAT)
    for message, arguments, by in [
        ("not one of the fuel types", ("PEAT", "A"), None),
        ("Z is not in the register", ("WIND", "A", "Z"), None),
        ("a colleague must", ("WIND", "A"), insider),
    ]:
        with pytest.raises(Refused, match=message):
            enter(*arguments, by=by)
    assert fuel_types() == {"A": ""}


def test_the_page_sets_the_ticked_units_or_all_that_match(client_for):
    party, client = make_party(), client_for(make_user(Role.SECRETARIAT))
    event = make_shutdown(*[make_unit(party, code, fuel_type="") for code in "ABCD"][:3])
    unfinished = client.post(PAGE, {"unit": ["A"]}).text
    assert "Choose a fuel type." in unfinished
    assert 'aria-label="Select A" checked' in unfinished
    assert "Tick at least one" in client.post(PAGE, {"fuel_type": "WIND"}).text

    client.post(PAGE, {"unit": ["A"], "fuel_type": "WIND"})
    for _click in range(2):
        reply = client.post(f"{PAGE}?event={event.pk}", {"all": "on", "fuel_type": "SOLAR"})
        assert reply.status_code == 302
    assert fuel_types() == {"A": "Wind", "B": "Solar", "C": "Solar", "D": ""}
    assert Entry.objects.filter(action="fuel_type.set").count() == 2
    assert "Solar" in client.get("/console/bm-units/export.csv").text
