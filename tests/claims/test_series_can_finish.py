"""No order of Fuel Security claims leaves a sum that cannot be put right (CLAIM-6, CLAIM-13)."""

from importlib import import_module

import pytest
from django.apps import apps
from django.utils import timezone

from claims.actions.drafts import start_amendment
from claims.models import Appeal, Claim
from claims.queries.exceptional_costs import costs_of
from claims.queries.series import may_appeal
from committee.totals.queries.tally import total_approved, total_claimed
from p232site.core.errors import Refused
from tests.support import casework, claims
from tests.support.claims import amend, appeal, decide, make_fuel_claim
from tests.support.events import days_ago, make_fuel_security
from tests.support.jobs import run_jobs
from tests.support.people import make_party, make_unit

pytestmark = pytest.mark.django_db


@pytest.fixture
def direction():
    return make_fuel_security(make_unit(make_party()), began_at=days_ago(20), days=15)


def interim(direction, day, **costs):
    return make_fuel_claim(direction, stage="interim", now=days_ago(20 - day), **costs)


def totals(direction):
    return total_claimed(direction.event_id).amount, total_approved(direction.event_id).amount


def test_the_next_interim_claim_leaves_an_appeal_waiting(direction):
    first = interim(direction, 2)
    decide(first, None)
    waiting = appeal(first)
    second = interim(direction, 4, fuel="1500")
    assert list(Appeal.objects.pending()) == [waiting]
    assert totals(direction) == (1500, 0)
    with pytest.raises(Refused, match="must be heard first"):
        decide(second, "1500")

    claims.reopen(first)
    assert (decide(first, "1000").award, decide(second, "1500").award) == (1000, 500)
    assert totals(direction) == (1500, 1500)


def test_an_invalid_interim_claim_can_be_appealed_until_a_later_claim_is_determined(direction):
    first = interim(direction, 2)
    decide(first, None)
    claims.withdraw(interim(direction, 4, fuel="1200"))
    assert totals(direction) == (1000, 0)
    third = interim(direction, 6, fuel="1500")
    first.refresh_from_db()
    assert may_appeal(first)
    decide(third, "1500")
    assert not may_appeal(first)


def test_a_final_claim_is_amended_after_an_anticipation_claim_and_then_goes_last(direction):
    final = make_fuel_claim(direction)
    early = make_fuel_claim(direction, stage="anticipation", anticipation="300")
    draft = start_amendment(claim_id=final.pk, by=final.signed_by, now=timezone.now())
    assert (draft.stage, costs_of(draft)["Fuel"]) == ("final", (300, 1000))

    amended = amend(final, fuel="1200")
    assert (amended.position, amended.amount_claimed) == (3, 1500)
    with pytest.raises(Refused, match=f"{amended} states these costs again"):
        amend(early)
    assert (decide(early, "1300").award, decide(amended, "1500").award) == (1300, 200)
    assert totals(direction) == (1500, 1500)


def test_a_cost_that_falls_to_zero_is_lodged_as_a_correction(direction):
    decide(interim(direction, 2), "1000")
    with pytest.raises(Refused, match="needs a reason"):
        make_fuel_claim(direction, fuel="0")
    with pytest.raises(Refused, match="down to zero, but no lower"):
        make_fuel_claim(direction, fuel="-1", correction_reason="A rebate.")
    final = make_fuel_claim(direction, fuel="0", correction_reason="A rebate.")
    assert (final.amount_claimed, totals(direction)) == (0, (0, 1000))
    casework.determine(final, recover_excess="The whole cost was rebated.")
    run_jobs()
    assert totals(direction) == (0, 0)


def test_upgrading_restores_an_appeal_that_the_next_interim_claim_ended(direction):
    first = interim(direction, 2)
    decide(first, None)
    waiting = appeal(first)
    Claim.objects.filter(pk=first.pk).update(replaced_by=interim(direction, 4))
    migration = import_module("claims.migrations.0010_statements_and_invalid_interims")
    migration.reopen_to_appeal(apps, None)
    assert list(Appeal.objects.pending()) == [waiting]


def test_a_first_claim_cannot_be_for_nothing(direction):
    with pytest.raises(Refused, match="more than zero"):
        make_fuel_claim(direction, fuel="0", correction_reason="A rebate.")
