"""Working a determination out again from what it kept (MONEY-9)."""

from committee.payments.queries.verification import differences_in_decision
from tests.support.casework import determine
from tests.support.claims import make_fuel_claim


def test_a_fuel_security_award_is_checked_against_its_headings_and_not_their_stored_total(db):
    decision = determine(make_fuel_claim(fuel="1000", insurance="200"))
    assert list(differences_in_decision(decision)) == []

    fuel = next(row for row in decision.findings["rows"] if row["label"] == "Fuel")
    fuel["allowed"] = "900.00"
    differences = list(differences_in_decision(decision))
    assert "the award is recorded as 1200.00 but comes to 1100.00" in differences
