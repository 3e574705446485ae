"""An approval keeps the facts that it saw, and its page says what has changed (COMMITTEE-12)."""

import pytest

from tests.support.casework import guide
from tests.support.payments import approve, approve_together, prepare, prepare_together, preparer


def alone(claim):
    return approve(prepare(claim))


def in_a_run(claim):
    run, _ = prepare_together(claim, reason="It is the only one.")
    approve_together(run)
    return run


@pytest.mark.parametrize("instruct", [alone, in_a_run])
def test_an_approved_instruction_warns_of_what_has_changed_since(claim, client_for, instruct):
    address, clerk = instruct(claim).get_absolute_url(), client_for(preparer())
    assert "Since this was approved" not in clerk.get(address).text
    guide(claim.event)
    assert f"a change to the Authority’s guidance on {claim}" in clerk.get(address).text
    assert not claim.payments.get().held_because
