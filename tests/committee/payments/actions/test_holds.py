"""Holding an open instruction, and keeping each change to one with its audit entry (MONEY-11)."""

from decimal import Decimal
from unittest.mock import patch

import pytest
from django.db import DatabaseError

from committee.payments.actions.holds import review_all_holds
from committee.payments.models import Payment
from p232site.audit.actions import trail
from tests.support.casework import determine
from tests.support.claims import make_fuel_claim
from tests.support.payments import cancel, give_shares, prepare


def test_new_shares_hold_an_instruction_for_as_little_as_a_penny(db):
    claim = make_fuel_claim(fuel="0.01")
    determine(claim)
    give_shares(claim.event, ALPHA=1)
    payment = prepare(claim)
    give_shares(claim.event, BRAVO=1)

    payment.refresh_from_db()
    assert payment.amount == Decimal("0.01")
    assert "New shares have been loaded" in payment.held_because


@pytest.mark.parametrize(
    "action", [cancel, lambda _: review_all_holds()], ids=["cancel", "release"]
)
def test_a_held_instruction_stays_as_it_was_if_the_audit_entry_cannot_be_written(claim, action):
    payment = prepare(claim)
    Payment.objects.update(held_because="Its award had moved.")
    with (
        patch.object(trail, "record_each", side_effect=DatabaseError),
        pytest.raises(DatabaseError),
    ):
        action(payment)

    payment.refresh_from_db()
    assert (payment.status, payment.held_because) == ("prepared", "Its award had moved.")
