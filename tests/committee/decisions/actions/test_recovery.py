"""Where less is allowed to date than has been awarded, the excess can be recovered (CLAIM-6)."""

from datetime import timedelta

import pytest
from django.core.management import call_command
from django.urls import reverse

from committee.decisions.actions.proposals import proposal_for
from committee.payments.queries.accounts import Account
from committee.totals.queries.tally import total_approved
from tests.support import claims, payments, sittings
from tests.support.casework import a_member, adjust, assess, determine, rule_invalid
from tests.support.events import make_fuel_security
from tests.support.jobs import run_jobs
from tests.support.pdf import pdf_text
from tests.support.people import make_party, make_unit

pytestmark = [pytest.mark.django_db, pytest.mark.slow]

REBATE = "The supplier has given a rebate."


def interim(direction, day, **costs):
    now = direction.event.starts_at + timedelta(days=day)
    return claims.make_fuel_claim(direction, stage="interim", now=now, **costs)


@pytest.fixture
def after_rebate():
    direction = make_fuel_security(make_unit(make_party()))
    determine(interim(direction, 2, fuel="700000"))
    determine(interim(direction, 3, fuel="1100000"))
    return interim(direction, 4, fuel="600000", correction_reason=REBATE)


def test_with_no_reason_nothing_is_recovered(after_rebate):
    assert determine(after_rebate).outcome.award == 0
    assert Account(after_rebate).awarded == 1_100_000


def test_a_recovery_counts_as_a_negative_award_everywhere(after_rebate):
    decision = sittings.determine_in_session(after_rebate, recover_excess=REBATE)
    assert "the recovery of £500,000.00 of the £1,100,000.00" in after_rebate.motions.get().wording
    assert (decision.outcome.award, Account(after_rebate).awarded) == (-500_000, 600_000)
    run_jobs()
    assert total_approved(after_rebate.event_id).amount == 600_000
    with after_rebate.outcomes.get().notice.open() as notice:
        assert f"Why earlier awards are recovered {REBATE}" in pdf_text(notice.read())
    assert (
        determine(claims.make_fuel_claim(after_rebate.direction, fuel="650000")).outcome.award
        == 50_000
    )
    assert call_command("recompute").startswith("No differences")


def test_a_recovery_is_reopened_with_its_claim(after_rebate):
    determine(after_rebate, recover_excess=REBATE)
    claims.reopen(after_rebate)
    rule_invalid(after_rebate)
    assert Account(after_rebate).awarded == 1_100_000


def test_the_reason_covers_only_the_sum_that_it_was_given_for(after_rebate):
    assess(after_rebate, recover_excess=REBATE)
    adjust(after_rebate, "fuel", "60000")
    proposal = proposal_for(after_rebate)
    assert proposal.award == 0
    assert proposal.obstacles[0].startswith("The sum to recover has risen to £1,040,000.00")


def test_the_reasons_page_offers_the_recovery_with_its_sum(after_rebate, client_for):
    member, address = client_for(a_member(after_rebate)), f"/console/claims/{after_rebate}/reasons/"
    assert "the Party repays the £500,000.00" in member.get(address).text
    sent = {"reasons": "As found.", "recover_excess": REBATE, "revision": 0}
    assert "has changed" in member.post(address, sent | {"allowed": "700000"}).text
    member.post(address, sent | {"allowed": "600000"})
    assert proposal_for(after_rebate).award == -500_000


def test_the_party_is_told_what_it_is_to_repay(after_rebate, client_for):
    payments.give_shares(after_rebate.event)
    payments.settle(after_rebate.event.claims.get(position=2))
    determine(after_rebate, recover_excess=REBATE)
    party, address = client_for(after_rebate.signed_by), after_rebate.get_absolute_url()
    run_jobs()
    assert "Recovery of £500,000.00" in party.get(address).text
    assert "£500,000.00 recovered" in party.get("/claims/").text
    assert "£500,000.00 less" in party.get(reverse("payments:claim", args=[after_rebate])).text
