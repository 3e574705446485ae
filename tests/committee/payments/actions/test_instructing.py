from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.utils import timezone

from claims.actions.lifecycle import reopen_claim
from committee.payments.actions.instructing import cancel_payment
from committee.payments.queries.accounts import decisions_to_instruct
from committee.payments.queries.amounts import reckon
from p232site.accounts.models import Membership, PartyRole
from p232site.core.errors import Refused
from p232site.jobs.models import Mail
from p232site.market.rules.panel_minutes import Minute
from tests.support.casework import a_member, determine, rule_invalid
from tests.support.claims import make_fuel_claim
from tests.support.payments import (
    RATES_2024,
    approve,
    approver,
    give_shares,
    load_rates,
    pay,
    prepare,
    preparer,
    redetermine,
)
from tests.support.reference import load


def grown(amount, *days_at_rates):
    """Compound interest the slow way, a day at a time."""
    balance = Decimal(amount)
    for days, percent in days_at_rates:
        for _ in range(days):
            balance += balance * Decimal(percent) / 36_500
    return round(balance, 2)


# From 8 February 2024 to the day before 2 December.
TO_DECEMBER = [(175, "5.25"), (98, "5.00"), (25, "4.75")]


def waiting():
    return [decision.claim for decision in decisions_to_instruct(preparer())]


@pytest.fixture
def paid(claim, travel):
    payment = approve(prepare(claim))
    travel(2024, 12, 2)
    return pay(payment)


def test_an_award_bears_interest_to_the_tenth_business_day_and_is_shared_exactly(claim):
    assert waiting() == [claim]
    payment = prepare(claim)

    assert payment.due_on == date(2024, 12, 2)
    assert payment.amount == grown(1_000_000, *TO_DECEMBER)
    assert [(each.days, each.percent) for each in reckon(payment).statement] == [
        (days, Decimal(percent)) for days, percent in TO_DECEMBER
    ]
    assert sum(map(Decimal, payment.charges.values())) == payment.amount
    assert waiting() == []


def test_an_estimated_initial_payment_date_must_be_confirmed(claim):
    with pytest.raises(Refused, match="Confirm the Initial Payment Date for 10 January 2024"):
        prepare(claim, confirmed_dates={})
    with pytest.raises(Refused, match="must be after that day"):
        prepare(claim, confirmed_dates={date(2024, 1, 10): date(2024, 1, 10)})


def test_a_mistyped_year_cannot_change_the_interest(claim):
    with pytest.raises(Refused, match="due on 2 December 2025, more than 180 days"):
        prepare(claim, told_on=date(2025, 11, 18))
    with pytest.raises(Refused, match="within 180 days"):
        prepare(claim, confirmed_dates={date(2024, 1, 10): date(2025, 2, 8)})


def test_the_payment_calendar_is_used_where_it_covers_the_day(claim):
    load(b"Settlement Date,Initial Payment Date\n10/01/2024,12/02/2024\n")
    payment = prepare(claim, confirmed_dates={})

    assert payment.amount == grown(1_000_000, (171, "5.25"), *TO_DECEMBER[1:])
    assert payment.confirmed_days == []


def test_the_panel_may_set_another_business_day(claim):
    minute = Minute(date(2024, 11, 14), "356/04")
    with pytest.raises(Refused, match="not a Business Day"):
        prepare(claim, set_by_panel=(date(2024, 11, 23), minute))
    payment = prepare(claim, set_by_panel=(date(2024, 11, 22), minute))
    assert payment.amount == grown(1_000_000, *TO_DECEMBER[:2], (15, "4.75"))


def test_only_a_second_unconflicted_member_of_the_secretariat_can_approve(claim):
    payment = prepare(claim)
    with pytest.raises(Refused, match="a colleague must approve"):
        approve(payment, by=preparer())
    with pytest.raises(PermissionDenied):
        approve(payment, by=a_member(claim))
    interest = Membership.objects.create(
        user=approver(), party=claim.party, role=PartyRole.PREPARER
    )
    with pytest.raises(Http404):
        approve(payment)

    interest.delete()
    assert approve(payment).approved_by == approver()
    mail = Mail.objects.get(subject__contains="has been instructed")
    assert f"/claims/{claim}/payments/" in mail.body
    assert "£" not in mail.body
    with pytest.raises(Refused, match="cannot be approved"):
        approve(payment)


def test_an_instruction_whose_inputs_have_moved_cannot_be_approved(claim, travel):
    for reason, change in {
        "was to be told by 18 November": lambda: travel(2024, 11, 19),
        "New shares": lambda: give_shares(claim.event, ALPHA=-1),
        "Bank Rate has been updated": lambda: load_rates(RATES_2024 + b"19 Nov 24,4.5\n"),
        "Payment Calendar": lambda: load(b"Settlement Date,Payment Date\n10/1/2024,12/2/2024"),
        "bank holiday": lambda: load(b"Date,Bank holiday\n25/11/2024,Declared at short notice"),
        "decided again": lambda: redetermine(claim, fuel="900000"),
    }.items():
        payment = prepare(claim)
        change()
        with pytest.raises(Refused, match=reason):
            approve(payment)
        cancel_payment(payment_id=payment.pk, reason=reason, by=preparer(), now=timezone.now())
    assert approve(prepare(claim)).principal == 897_600


def test_an_award_is_never_instructed_twice(claim, travel):
    payment = approve(prepare(claim))
    with pytest.raises(Refused, match="still open"):
        prepare(claim)
    with pytest.raises(Refused, match="only once it has been made"):
        pay(payment, date(2024, 12, 2))
    travel(2024, 12, 2)
    pay(payment)
    with pytest.raises(Refused, match="Nothing is owed"):
        prepare(claim)


def test_a_late_payment_leaves_interest_for_the_next_instruction(claim, travel):
    first = approve(prepare(claim))
    travel(2024, 12, 5)
    shortfall = grown(1_000_000, *TO_DECEMBER, (3, "4.75")) - first.amount
    assert (pay(first).shortfall, waiting()) == (shortfall, [claim])

    second = pay(approve(prepare(claim)))
    assert (second.principal, second.amount, waiting()) == (0, shortfall, [])
    with pytest.raises(Refused, match="rests on this payment"):
        pay(first, date(2024, 12, 2))


@pytest.mark.parametrize(
    ("fuel", "difference", "more_days"), [("1102400", 100_000, 14), ("902400", -100_000, 0)]
)
def test_a_redetermination_instructs_the_difference_on_the_original_shares(
    claim, paid, fuel, difference, more_days
):
    give_shares(claim.event, DELTA=-1)
    redetermine(claim, fuel=fuel, above_claim="An invoice came late.")
    payment = prepare(claim)

    assert payment.amount == grown(difference, *TO_DECEMBER, (more_days, "4.75"))
    assert payment.charges.keys() == {"ALPHA", "BRAVO", "CHARLIE"}
    assert sum(map(Decimal, payment.charges.values())) == payment.amount


def test_a_party_never_repays_more_than_it_received(claim, paid):
    reopen_claim(claim_id=claim.pk, by=preparer(), now=timezone.now())
    rule_invalid(claim)
    assert waiting() == [claim]
    repayment = prepare(claim)

    assert repayment.principal + repayment.interest == repayment.amount == -paid.amount
    assert repayment.charges == {party: f"-{share}" for party, share in paid.charges.items()}


def test_a_fuel_security_award_bears_no_interest_and_waits_for_its_shares(db):
    claim = make_fuel_claim(fuel="1000.01")
    determine(claim)
    with pytest.raises(Refused, match="Load the shares"):
        prepare(claim)

    give_shares(claim.event, ALPHA="0.75", BRAVO="0.25")
    payment = prepare(claim)
    assert (payment.interest, payment.charges) == (0, {"ALPHA": "750.01", "BRAVO": "250.00"})
