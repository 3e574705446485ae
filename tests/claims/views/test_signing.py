"""The signatory's one screen: totals, evidence, and what has changed."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from claims.actions.drafts import save_statement
from claims.actions.evidence import remove_evidence
from claims.actions.lodging import ask_for_signature
from claims.models import ReadyCopy
from tests.support import claims
from tests.support.browser import assert_accessible, sign
from tests.support.people import make_party, make_unit
from tests.support.schedules import fill_schedule

pytestmark = pytest.mark.django_db


def editing(draft, later=timedelta()):
    return {"claim_id": draft.pk, "by": draft.created_by, "now": timezone.now() + later}


@pytest.fixture
def context_of(client_for):
    return lambda d: client_for(d.created_by).get(reverse("claims:check", args=[d])).context


@pytest.fixture
def changed(context_of):
    def differences(draft):
        [changes] = context_of(draft)["changes"]
        return {label: (before, now) for label, before, now in changes.differences}

    return differences


@pytest.mark.parametrize(("mwh", "each"), [("3", "333.33"), ("-8", "125.00"), ("0", None)])
def test_each_unit_shows_its_cost_per_mwh(context_of, mwh, each):
    rows = context_of(claims.make_draft(fuel="1000", volume_mwh=mwh))["unit_rows"]
    assert [row.figures.cost_per_mwh for row in rows] == [each and Decimal(each)] * 2


def test_changes_are_listed_from_the_last_email_to_the_signatories(context_of, changed):
    draft = claims.make_draft()
    assert context_of(draft)["changes"] == []
    ask_for_signature(**editing(draft))
    assert changed(draft) == {}

    fill_schedule(draft, by=draft.created_by, now=timezone.now(), fuel="1500", volume_mwh="10")
    save_statement(statement="We ran it.", other_changes="None.", **editing(draft))
    remove_evidence(evidence_id=draft.evidence.get().pk, **editing(draft))
    ask_for_signature(**editing(draft))  # sends no second mail today
    assert changed(draft) == {
        "Total": ("£1,600.00", "£3,600.00"),
        "Fuel": ("£4,000.00", "£6,000.00"),
        draft.schedule.units.get().code: ("£4,000.00 for 40.000 MWh", "£6,000.00 for 40.000 MWh"),
        "Statement": ("We ran the unit as instructed.", "We ran it."),
        "File invoice.txt": ("Fuel invoice", ""),
    }

    ask_for_signature(**editing(draft, later=timedelta(days=1)))
    assert changed(draft) == {}
    claims.lodge(draft)
    assert not ReadyCopy.objects.exists()


def test_a_file_swapped_for_another_of_the_same_name_is_a_change(changed):
    draft = claims.make_draft()
    ask_for_signature(**editing(draft))
    remove_evidence(evidence_id=draft.evidence.get().pk, **editing(draft))
    claims.attach(draft, content=b"Another invoice")
    assert list(changed(draft)) == ["File invoice.txt"]


def test_an_amendment_is_compared_with_the_claim_that_it_amends(changed):
    first = claims.make_fuel_claim()
    draft = claims.make_amendment(first, fuel="1200")
    claims.write_with_file(first)  # passes on at signing, so it is not missing
    found = changed(draft)
    assert found.pop("Fuel in the Security Period") == ("£1,000.00", "£1,200.00")
    assert list(found) == ["Total", "The Generator", "File director.txt"]


def test_the_figures_the_changes_and_the_signature_fit_one_screen(browse):
    party = make_party()
    event = claims.priced_shutdown(*(make_unit(party) for _ in range(3)))
    draft = claims.make_draft(event, party, standby="50")
    ask_for_signature(**editing(draft))
    claims.attach(draft, "gas.txt", b"Gas", supports={"fuel": Decimal(9000)})
    page = browse(draft.created_by)
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto(reverse("claims:check", args=[draft]))
    for part in [
        page.get_by_role("row", name="All 3 units").filter(has_text="£105.00"),
        page.get_by_role("row", name="gas.txt, covering £9,000.00 (75%)"),
        page.get_by_role("row", name="File gas.txt None"),
        page.get_by_role("button", name="Sign and lodge"),
    ]:
        expect(part).to_be_in_viewport()
    assert_accessible(page)
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    sign(page, "Sign and lodge")
    expect(page.locator(".panel")).to_contain_text(draft.reference)
