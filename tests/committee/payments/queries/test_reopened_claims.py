"""A reopened claim stops payments on its account only while it is under review (MONEY-11)."""

from tests.support.casework import determine, rule_invalid
from tests.support.claims import make_lodged, reopen, withdraw
from tests.support.payments import give_shares, prepare


def test_a_claim_that_was_reopened_and_then_withdrawn_does_not_hold_up_its_replacement(db):
    original = make_lodged(fuel="1000", volume_mwh="0")
    rule_invalid(original)
    reopen(original)
    withdraw(original)
    replacement = make_lodged(original.event, original.party, fuel="900", volume_mwh="0")
    determine(replacement)
    give_shares(original.event)

    assert prepare(replacement).amount == 4 * 900
