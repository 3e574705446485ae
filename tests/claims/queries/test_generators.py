"""A director's statement covers one amount, on one claim, for the days it names (CLAIM-12)."""

from datetime import timedelta
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from claims.actions.evidence import remove_evidence
from claims.actions.fuel_security import add_directors_statement, save_costs, save_generator
from claims.models import Claim
from claims.queries.checks import obstacles
from claims.queries.generators import days_claimed
from p232site.core.errors import Refused
from p232site.core.london import format_date, london_date
from p232site.files.actions.storage import store_file
from tests.support import claims
from tests.support.events import days_ago, make_direction, make_fuel_security
from tests.support.pdf import pdf_text
from tests.support.people import make_party, make_unit
from tests.support.reference import register

pytestmark = pytest.mark.django_db


@pytest.fixture
def direction():
    return make_fuel_security(make_unit(make_party(), "T_A-1"))


def editing(draft):
    return {"claim_id": draft.pk, "by": draft.created_by, "now": timezone.now()}


def a_file(text):
    return store_file(text.encode(), name="signed.txt", now=timezone.now())


def test_a_changed_amount_needs_a_new_statement(direction):
    draft = claims.make_fuel_draft(direction)
    save_costs(costs={"fuel": (Decimal(0), Decimal(9000))}, **editing(draft))
    stated = {"director": "Dee Example", "amount": Decimal(9000), **editing(draft)}
    add_directors_statement(file=None, **stated)
    with pytest.raises(Refused, match=r"was for £1,000\.00\. Enclose a new one for £9,000\.00"):
        claims.lodge(draft)
    add_directors_statement(file=a_file("For £9,000"), **stated)
    add_directors_statement(file=None, **stated | {"director": "Dee Example OBE"})
    assert claims.lodge(draft).amount_claimed == 9000


@pytest.mark.parametrize("how", ["kept", "removed", "enclosed by an earlier release"])
def test_the_same_file_serves_a_changed_amount_only_if_the_last_was_mistyped(
    direction, client_for, how
):
    draft = claims.make_fuel_draft(direction, fuel="61000")
    save_costs(costs={"fuel": (Decimal(0), Decimal(16000))}, **editing(draft))
    if how == "removed":
        remove_evidence(evidence_id=draft.evidence.get().pk, **editing(draft))
    elif how != "kept":
        Claim.objects.update(amounts_enclosed={})
        migration = import_module("claims.migrations.0014_amended_claims_and_statements")
        migration.note_amounts_enclosed(apps, None)

    def enclose(**ticked):
        draft.refresh_from_db()
        typed = {"director": "Dee", "amount": "16000", **ticked}
        typed["revision"] = draft.revision_of("directors_statement")
        typed["uploads"] = SimpleUploadedFile("new.txt", f"Statement for {draft}".encode())
        address = reverse("claims:directors_statement", args=[draft])
        return client_for(draft.created_by).post(address, typed)

    assert "This file was enclosed for £61,000.00" in enclose().text
    assert obstacles(draft, timezone.now())
    assert enclose(was_mistyped="on").url == reverse("claims:evidence", args=[draft])
    assert claims.lodge(draft).amount_claimed == 16000


def test_one_file_cannot_back_two_claims(direction):
    interim = claims.make_fuel_claim(direction, stage="interim", now=days_ago(8))
    draft = claims.make_fuel_draft(direction)
    again = a_file(f"Statement for {interim}")
    add_directors_statement(file=again, director="Dee", amount=Decimal(1000), **editing(draft))
    with pytest.raises(Refused, match=f"was lodged with {interim}"):
        claims.lodge(draft)


def test_a_statement_names_the_claims_days_unless_given_fewer(direction, client_for):
    draft = claims.make_fuel_draft(direction)
    first, last = london_date(direction.given_at), direction.event.last_day
    client = client_for(draft.created_by)
    printed = client.get(reverse("claims:statement_to_sign", args=[draft, 1]))
    assert f"{format_date(first)} to {format_date(last)}" in pdf_text(printed.content)

    typed = {"director": "Dee", "amount": "1000", "first_day": f"{last:%d/%m/%Y}"}
    typed["revision"] = draft.revision_of("directors_statement")
    client.post(reverse("claims:generator", args=[draft, 1]), typed)
    [signed] = claims.lodge(draft).signed_copy.content["fuel_security"]["generators"]
    assert signed["days"] == f"{format_date(last)} to {format_date(last)}"


def test_each_partys_statement_names_the_days_on_which_it_led_a_sold_unit(direction):
    instruction, buyer = direction.instructions.get(), make_party()
    sold_on = direction.event.first_day + timedelta(days=3)
    register(instruction.bm_unit, buyer, effective_from=sold_on)
    sellers, buyers = (
        claims.make_fuel_draft(direction, p) for p in (instruction.lead_party, buyer)
    )
    assert days_claimed(sellers) == (london_date(direction.given_at), sold_on - timedelta(days=1))
    assert days_claimed(buyers) == (sold_on, direction.event.last_day)


def test_two_generators_can_share_a_unit_only_on_different_days(direction):
    draft, last = claims.make_fuel_draft(direction), direction.event.last_day

    def save(place, **days):
        named = {"name": f"Gen {place}", "bm_units": ["T_A-1"], "director": "Dee"}
        enclosed = {"amount": Decimal(500), "file": a_file(f"From {place}")}
        save_generator(place=place, **named, **enclosed, **days, **editing(draft))
        return " ".join(obstacles(draft, timezone.now()))

    save(1, last_day=last - timedelta(days=1))
    assert "more than one Generator" in save(2, first_day=last - timedelta(days=1))
    assert "within this claim’s" in save(2, first_day=last, last_day=last + timedelta(days=1))
    assert save(2, first_day=last) == ""


def test_costs_that_cancel_out_cannot_be_put_in_a_stretch_that_has_none(direction):
    event = direction.event
    later = make_direction(event, make_unit(make_party()), given_at=event.starts_at)
    with pytest.raises(Refused, match="no anticipation period"):
        claims.make_fuel_claim(later, anticipation={"fuel": "500", "other": "-500"})
