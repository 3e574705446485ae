"""A repayment is credited to those who paid, and is never more than was received (MONEY-10)."""

from datetime import timedelta

from committee.payments.queries.amounts import Reckoning
from tests.support.casework import determine
from tests.support.claims import make_lodged
from tests.support.events import correct
from tests.support.payments import give_shares, prepare, redetermine, settle
from tests.support.people import make_party


def test_a_repayment_over_two_sets_of_shares_credits_and_names_the_payers_of_both(db):
    first, second = make_party("FIRST"), make_party("SECOND")
    claim = make_lodged(fuel="1000", volume_mwh="0")
    determine(claim, fuel="3000")
    give_shares(claim.event, FIRST=-1)
    settle(claim)
    give_shares(correct(claim.event, began_at=claim.event.began_at - timedelta(days=1)), SECOND=-1)
    redetermine(claim, fuel="4000")
    settle(claim)

    redetermine(claim, fuel="2700")
    repayment = prepare(claim)
    assert repayment.charges == {"FIRST": "-300.00", "SECOND": "-1000.00"}
    assert repayment.shares.names == {"FIRST": first.name, "SECOND": second.name}


def test_the_figures_show_what_the_limit_on_a_repayment_leaves_unrecovered():
    # £1,000 was paid. All of it is owed back, with £3 of interest left from an earlier payment.
    figures = Reckoning(
        award=0, already_instructed=1000, statement=[], brought_forward=-3, received=1000
    )
    assert (figures.amount, figures.not_recovered) == (-1000, 3)
