import gc
from decimal import Decimal

import pytest

from committee.casework.actions.assessments import assessment_of
from committee.casework.queries.comparisons import Neighbours
from committee.totals.queries.tally import Total
from p232site.audit.queries import entries_about
from p232site.former.carried_findings import Move, to_date
from p232site.former.exposure import exposures
from p232site.former.retired import (
    Flag,
    checks_on_awards,
    flags_on,
    obstacles_to,
    save_payment,
    starting_up,
)
from tests.support.casework import determine
from tests.support.claims import make_under_review
from tests.support.payments import give_shares, prepare, preparer


def test_flags_and_obstacles_read_as_they_did(db):
    claim = make_under_review(fuel="20000", volume_mwh="251")
    [flag] = flags_on(claim, None, Neighbours([], []))
    assert (type(flag), flag.title) == (Flag, "Volume beyond registered capacity")
    assert list(obstacles_to(assessment_of(claim), [])) == [
        "The reasons for the notice have not been written."
    ]


def test_the_collector_is_paused_and_started_again():
    with starting_up():
        assert not gc.isenabled()
    assert gc.isenabled()


def test_the_first_rule_for_carrying_findings_still_gives_its_figures():
    move = Move(Decimal(1000), Decimal(900))
    stated = map(Decimal, (2000, 1000, 950, 800, 0))
    assert [to_date(each, move, each) for each in stated] == [1900, 900, 900, 800, 0]


def test_a_payment_is_saved_and_its_awards_checked_as_before(db):
    claim = make_under_review(fuel="20000", volume_mwh="251")
    determine(claim)
    give_shares(claim.event)
    payment = prepare(claim)
    payment.cancellation = "Noted."
    save_payment(payment, "noted", preparer(), payment.prepared_at)

    assert claim.payments.get().cancellation == "Noted."
    assert entries_about(claim).last().action == "claim.payment_noted"
    topics = [check.topic for check in checks_on_awards([payment.decision])]
    assert topics == ["Volume beyond registered capacity"]


@pytest.mark.django_db
def test_totals_can_still_be_checked_for_what_they_expose():
    (found,) = exposures(Total({1: Decimal(40), 2: Decimal(70)}), Total({}), [])
    assert "only 2 Parties" in found.sentence
    assert found.largest == 70
