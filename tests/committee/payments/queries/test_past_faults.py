"""Stored awards and payments whose grounds have since moved are listed for the Panel."""

from datetime import timedelta

from committee.payments.queries.past_faults import past_faults
from tests.support.events import correct, strike_out
from tests.support.payments import settle


def test_an_award_that_has_lost_its_instruction_is_listed(claim):
    assert list(past_faults()) == []
    strike_out(claim.instructions().get())
    assert any(
        each.startswith(f"{claim}: ") and "no instruction on record" in each
        for each in past_faults()
    )


def test_a_payment_charged_on_shares_that_have_since_lapsed_is_listed(claim):
    payment = settle(claim)
    assert list(past_faults()) == []
    correct(claim.event, began_at=claim.event.began_at - timedelta(days=1))
    lapsed = f"{payment}: It was charged on shares for a first day that has been corrected."
    assert lapsed in past_faults()
