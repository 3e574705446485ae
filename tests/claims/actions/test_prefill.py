from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from claims.actions.drafts import discard_draft, start_claim
from claims.actions.lifecycle import withdraw_claim
from claims.queries.checks import obstacles
from claims.queries.signed_content import content_of
from p232site.core.errors import Refused
from tests.support.claims import (
    attach,
    lodge,
    make_fuel_claim,
    make_fuel_draft,
    make_lodged,
    priced_shutdown,
)
from tests.support.events import days_ago, make_direction, make_fuel_security
from tests.support.people import make_party, make_unit

pytestmark = pytest.mark.django_db


def start_another(claim):
    series = {name: getattr(claim, name) for name in ("event_id", "party_id", "direction_id")}
    return start_claim(by=claim.signed_by, now=timezone.now(), **series)


def replace(claim):
    withdraw_claim(claim_id=claim.pk, by=claim.signed_by, now=timezone.now())
    return start_another(claim)


def withdrawal_page(client_for, claim):
    return client_for(claim.signed_by).get(reverse("claims:withdraw", args=[claim])).text


def test_a_replacement_begins_as_a_copy_and_discarding_it_leaves_the_original_whole():
    claim = make_lodged()
    discard_draft(claim_id=replace(claim).pk, by=claim.signed_by, now=timezone.now())
    assert content_of(claim) == claim.signed_copy.content

    second = lodge(start_another(claim))
    assert second.signed_copy.content == claim.signed_copy.content | {"reference": str(second)}


def test_a_fuel_security_replacement_needs_only_a_new_directors_statement():
    draft = make_fuel_draft(fuel="1234.50")
    attach(draft)
    second = replace(lodge(draft))
    assert content_of(second)["total"] == "1234.50"
    assert obstacles(second, timezone.now()) == [
        "Enclose the statement signed by a director of the Generator (G5.4.1)."
    ]


def test_no_draft_is_started_that_could_never_be_lodged():
    unit = make_unit(make_party())
    event = make_fuel_security(make_unit(make_party())).event
    unanticipated = make_direction(event, unit, given_at=event.starts_at + timedelta(hours=1))
    with pytest.raises(Refused, match="already lodged"):
        start_another(make_fuel_claim(unanticipated))


def test_withdrawing_warns_when_no_replacement_could_be_lodged(client_for):
    assert "Deadline for a replacement" in withdrawal_page(client_for, make_lodged())
    old = make_lodged(priced_shutdown(began_at=days_ago(60)))
    assert "would give up this claim for £1,600.00" in withdrawal_page(client_for, old)


def test_withdrawing_warns_of_anticipation_costs_that_could_not_be_claimed_again(client_for):
    direction = make_fuel_security(make_unit(make_party()), began_at=days_ago(70), days=40)
    make_fuel_claim(direction, stage="interim", anticipation="300", now=days_ago(60))
    final = make_fuel_claim(direction, anticipation="500", now=days_ago(20))
    assert "lose £200.00 of anticipation costs" in withdrawal_page(client_for, final)


def test_an_interim_draft_left_past_the_security_period_is_shown_the_final_deadline(client_for):
    direction = make_fuel_security(make_unit(make_party()), began_at=days_ago(20), days=10)
    draft = make_fuel_draft(direction, stage="interim", now=days_ago(15))
    page = client_for(draft.created_by).get(draft.get_absolute_url())
    assert page.context["countdown"].day == direction.event.last_day + timedelta(days=60)
    assert "make this a final claim" in page.text
