import pytest
from django.core.management import CommandError, call_command
from django.db.models import F, Value
from django.db.models.functions import Replace

from claims.models import Outcome
from committee.payments.models import Payment
from tests.support.casework import determine
from tests.support.claims import make_fuel_claim
from tests.support.payments import approve, give_shares, load_rates, pay, prepare, redetermine


def test_revised_rates_and_shares_change_nothing_that_was_determined_or_instructed(claim):
    pay(approve(prepare(claim)))
    redetermine(claim, fuel="5000")
    prepare(claim)
    determine(make_fuel_claim(), fuel="900")

    load_rates(b"Date Changed,Rate\n01 Aug 24,9\n03 Aug 23,8\n")
    give_shares(claim.event, DELTA=-1)
    verdict, _, noted = call_command("recompute").splitlines()
    assert verdict == "No differences (prices: 1, determinations: 3, instructions: 2)."
    assert "Its shares have changed since awards were paid" in noted
    assert "DELTA would pay £1,042,734.28" in noted


def test_each_altered_figure_is_reported(claim):
    payment = prepare(claim)
    schedule = payment.decision.schedule
    schedule.unit_lines.update(figures=Replace("figures", Value("250600"), Value("250700")))
    schedule.periods.update(sell_price=61)
    Outcome.objects.update(award=F("award") + 1)
    Payment.objects.update(charges=payment.charges | {"BRAVO": "0.00"})

    with pytest.raises(CommandError) as error:
        call_command("recompute")
    for difference in [
        "is not what its volumes and prices come to",
        "the costs and volumes are not those that were determined",
        "the net sum is recorded as 1000000.00 but comes to 1000360.00",
        "the award is recorded as 1000000.01 but comes to 1000000.00",
        f"{payment}: BRAVO's share is recorded as 0.00",
    ]:
        assert difference in str(error.value)
