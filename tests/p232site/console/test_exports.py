from decimal import Decimal

import pytest

from p232site.accounts.models import Role
from p232site.audit.models import Entry
from p232site.files.tables import Column, cells, read_rows
from pricing.reference.readers import read_prices
from tests.support.people import make_party, make_unit, make_user
from tests.support.reference import load, price_file, price_rows


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_register_exports_every_page_of_what_its_search_leaves(client_for, ending):
    party = make_party("EXAM", "=Example Power")
    for number in range(60):
        make_unit(party, f"T_EXAM-{number:02}", capacity="12.345")
    make_unit(make_party("OTHER", "Other Energy"))
    secretary = client_for(make_user(Role.SECRETARIAT))
    assert f"export.{ending}?q=t_exam" in secretary.get("/console/bm-units/?q=t_exam").text
    content = secretary.get(f"/console/bm-units/export.{ending}?q=t_exam").content
    columns = [Column("Lead Party", cells.text), Column("Generation Capacity", cells.megawatts)]
    assert read_rows(content, columns) == [("=Example Power (EXAM)", Decimal("12.345"))] * 60
    assert Entry.objects.get(action="register.exported").details["rows"] == 60


def test_exported_prices_can_be_loaded_again(client_for):
    load(original := price_file(price_rows(sell="-1.23456", buy="4037.8")))
    export = client_for(make_user(Role.SECRETARIAT)).get(
        "/console/reference/system-prices/export.csv"
    )
    assert read_prices([export.content]) == read_prices([original])


def test_an_export_has_its_registers_roles_and_filters(client_for):
    assert (
        client_for(make_user(Role.AUTHORITY)).get("/console/bm-units/export.csv").status_code == 403
    )
    secretary = client_for(make_user(Role.SECRETARIAT))
    assert secretary.get("/console/bm-units/export.csv?lead_party__name=x").status_code == 400
