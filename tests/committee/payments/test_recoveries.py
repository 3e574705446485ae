"""A recovery goes through the account, runs and the overview as a negative award (CLAIM-6)."""

from datetime import timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone

from claims.models import Claim
from committee.overview.queries.stages import Stage, standing_of, unfinished
from committee.payments.actions.runs import record_run_paid
from committee.payments.queries.accounts import Account, decisions_to_instruct
from committee.payments.queries.runs import RunBook
from committee.totals.queries.tally import total_approved
from p232site.core.errors import Refused
from tests.support import payments
from tests.support.casework import determine, rule_invalid
from tests.support.claims import make_fuel_claim, reopen
from tests.support.database import built_once
from tests.support.events import make_fuel_security
from tests.support.jobs import run_jobs
from tests.support.people import make_party, make_unit

pytestmark = pytest.mark.slow

REBATE = "The supplier gave a rebate."


def interim(direction, day, fuel, **details):
    now = direction.event.starts_at + timedelta(days=day)
    return make_fuel_claim(direction, stage="interim", fuel=fuel, now=now, **details)


@built_once
def interims(paid):
    """£700,000 and then £400,000 are awarded. If paid, ALPHA bore the first and BRAVO the next."""
    direction = make_fuel_security(make_unit(make_party("CLAIMANT")))
    for day, fuel, payer in [(2, "700000", "ALPHA"), (3, "1100000", "BRAVO")]:
        determine(claim := interim(direction, day, fuel))
        payments.give_shares(direction.event, **{payer: 1})
        if paid:
            payments.settle(claim)
    return claim


@pytest.fixture(autouse=True)
def recomputed(db):
    yield
    assert call_command("recompute").startswith("No differences")


def recover(after, fuel="600000"):
    claim = interim(after.direction, 4, fuel, correction_reason=REBATE)
    determine(claim, recover_excess=REBATE)
    return claim


def waiting():
    return [each.award - each.instructed for each in decisions_to_instruct(payments.preparer())]


def pounds(claim):
    standing = standing_of([claim.event_id], Claim.objects.all(), {})[claim.event_id]
    return {stage: tally.pounds for stage, tally in standing.tallies.items()}


def test_the_excess_is_repaid_in_a_run_to_those_who_paid(client_for):
    claim = recover(interims(paid=True))
    assert waiting() == [-500_000]
    assert pounds(claim) == {Stage.PAID: 1_100_000, Stage.AWARDED: -500_000}
    run, _ = payments.prepare_together(claim, reason="It is the only one.")
    payments.approve_together(run)
    assert [(each.party, each.to_pay, each.to_receive) for each in RunBook(run).entries] == [
        ("ALPHA", 0, 100_000),
        ("BRAVO", 0, 400_000),
        ("CLAIMANT", 500_000, 0),
    ]
    record_run_paid(
        run_id=run.pk, paid_on=timezone.localdate(), by=payments.preparer(), now=timezone.now()
    )
    run_jobs()
    assert (Account(claim).received, waiting()) == (600_000, [])
    assert pounds(claim) == {Stage.PAID: 600_000}
    assert total_approved(claim.event_id).amount == 600_000
    page = client_for(claim.signed_by).get(f"/claims/{claim}/payments/").text
    assert "You repay</dt><dd>£500,000.00" in page
    assert f"Recovery on {claim}" in page


def test_interims_not_yet_paid_are_paid_net_of_it():
    earlier = interims(paid=False)
    overtaken = payments.approve(payments.prepare(earlier))
    claim = recover(earlier)
    with pytest.raises(Refused, match="must be set against it"):
        payments.pay(overtaken)
    payments.cancel(overtaken)
    assert payments.settle(claim).charges == {"BRAVO": "600000.00"}
    assert pounds(claim) == {Stage.PAID: 600_000}


def test_it_is_held_when_its_claim_is_reopened_and_given_back_if_it_falls():
    claim = recover(interims(paid=True))
    repayment = payments.send(payments.approve(payments.prepare(claim)))
    reopen(claim)
    repayment.refresh_from_db()
    assert (repayment.standing, waiting()) == ("To be recalled", [])
    payments.pay(repayment)
    rule_invalid(claim)
    assert payments.settle(claim).amount == 500_000
    assert Account(claim).received == 1_100_000


def test_a_recovery_that_a_later_award_cancels_out_leaves_nothing_to_do():
    claim = recover(interims(paid=True))
    determine(make_fuel_claim(claim.direction, fuel="1100000"))
    assert (waiting(), pounds(claim)) == ([], {Stage.PAID: 1_100_000})
    assert not unfinished([claim.event_id], Claim.objects.all())
