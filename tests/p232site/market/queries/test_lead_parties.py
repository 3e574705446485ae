"""An instruction belongs to the Party that led the unit when it was given (EVENT-7)."""

from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from p232site.accounts.models import Role
from p232site.core.errors import Refused
from p232site.core.london import london_date
from p232site.jobs.models import Mail
from p232site.market.actions.instructions import name_lead_party, record_instructions
from p232site.market.models import LeadPartyChange
from p232site.market.queries.instructions import NewInstruction
from p232site.market.queries.lead_parties import Ownership
from tests.support.events import event_secretary, instruct, make_fuel_security, make_shutdown
from tests.support.people import make_party, make_signatory, make_unit, make_user
from tests.support.reference import register

pytestmark = pytest.mark.django_db

DAY, HOUR = timedelta(days=1), timedelta(hours=1)


@pytest.fixture
def seller():
    return make_party("SELLER")


@pytest.fixture
def buyer():
    return make_party("BUYER")


@pytest.fixture
def unit(seller):
    return make_unit(seller, "T_SOLD")


def record(event, unit, by=None, **details):
    new = NewInstruction(unit, "BC2.7", event.starts_at, event.ends_at, **details)
    acting = {"by": by or event_secretary(), "now": timezone.now()}
    return record_instructions(event_id=event.pk, instructions=[new], **acting)


def test_a_late_instruction_to_a_unit_sold_since_goes_to_the_seller_alone(seller, buyer, unit):
    event = make_shutdown(unit)
    told, _ = make_signatory(seller), make_signatory(buyer)
    register(unit, buyer)
    [late] = record(event, unit)

    assert late.lead_party == seller
    mailed = Mail.objects.filter(key__startswith="instructions:")
    assert [mail.recipient for mail in mailed] == [told.email]


def test_a_direction_goes_by_the_day_it_was_given(seller, buyer, unit):
    register(unit, buyer)
    assert make_fuel_security(unit).instructions.get().lead_party == seller


def test_effective_from_dates_a_change_and_proves_none(seller, buyer, unit):
    event = make_shutdown()
    register(unit, seller, effective_from=event.first_day)
    assert not LeadPartyChange.objects.exists()
    register(unit, buyer, effective_from=f"{event.first_day:%d/%m/%y}")
    assert record(event, unit)[0].lead_party == buyer
    assert Ownership([unit.pk]).lead_party_on(unit.pk, event.first_day - DAY) == seller.pk


def test_a_date_that_cannot_be_read_refuses_nothing_and_is_remarked(buyer, unit):
    report = register(unit, buyer, effective_from="soon")
    assert "Effective From is not a date" in str(report)
    assert LeadPartyChange.objects.get().effective_on == london_date(timezone.now())


def test_a_later_register_overrules_an_earlier_one_from_its_own_date(seller, buyer, unit):
    day = make_shutdown().first_day
    register(unit, buyer, effective_from=day)
    register(unit, seller, effective_from=day - 30 * DAY)
    assert Ownership([unit.pk]).lead_party_on(unit.pk, day + DAY) == seller.pk


def test_a_period_is_never_two_parties(seller, buyer, unit, client_for):
    event = make_shutdown(unit)
    register(unit, buyer, effective_from=event.first_day - DAY)
    with pytest.raises(Refused, match="A period belongs to one Party"):
        record(event, unit)
    page = client_for(event_secretary()).get(f"/console/events/{event.pk}/instructions/")
    assert f"T_SOLD passed from {seller} to {buyer}" in page.text

    named = {"lead_party": seller, "lead_party_reason": "The sale was completed later."}
    with pytest.raises(PermissionDenied):
        record(event, unit, make_user(Role.SYSTEM_OPERATOR), **named)
    with pytest.raises(Refused, match="give both"):
        record(event, unit, lead_party=seller)
    assert record(event, unit, **named)[0].lead_party == seller


def test_naming_another_party_takes_every_instruction_that_shares_a_period(
    seller, buyer, unit, client_for
):
    event = make_shutdown(periods=8)
    start, minute = event.starts_at, timedelta(minutes=1)
    [first] = instruct(event, unit, ends_at=start + 40 * minute)
    instruct(event, unit, starts_at=start + 50 * minute, ends_at=start + 2 * HOUR)
    instruct(event, unit, starts_at=start + 2 * HOUR)
    with pytest.raises(Refused, match="Say how you know"):
        name_lead_party(
            instruction_id=first.pk, party=buyer, reason="", by=event_secretary(), now=event.ends_at
        )

    address = f"/console/events/{event.pk}/instructions/{first.pk}/lead-party/"
    client_for(event_secretary()).post(address, {"party": "buyer", "reason": "The sale deed."})
    assert [each.lead_party for each in event.instructions.all()] == [buyer, buyer, seller]
    assert list(event.once_instructed.all()) == [seller]


def test_the_preview_of_an_upload_names_each_party(seller, buyer, unit, client_for):
    event, other = make_shutdown(), make_unit(buyer)
    register(unit, buyer)
    span = f"{event.starts_at.isoformat()},{event.ends_at.isoformat()}"
    rows = f"BM Unit,Provision,From,Until\n{unit},BC2.9,{span}\n{other},BC2.9,{span}\n"
    page = client_for(event_secretary()).post(
        f"/console/events/{event.pk}/instructions/upload/",
        {"file": SimpleUploadedFile("instructions.csv", rows.encode())},
        follow=True,
    )
    assert page.context["effects"][1:3] == [f"{buyer}: 1 instruction.", f"{seller}: 1 instruction."]
    assert page.context["effects"][3].startswith(f"By the register, T_SOLD passed from {seller}")
