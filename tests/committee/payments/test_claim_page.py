"""What the Party's own page for a claim says has been paid."""

from tests.support.claims import signatory_of
from tests.support.jobs import run_jobs
from tests.support.payments import approve, pay, prepare, redetermine

PAID = '<li aria-current="step">Paid'


def test_a_payment_is_shown_once_approved_and_is_the_last_stage(claim, client_for, travel):
    def page():
        return client_for(signatory_of(claim.party)).get(claim.get_absolute_url()).text

    run_jobs()
    payment = prepare(claim)
    assert "Nothing has been paid or instructed" in page()
    approve(payment)
    assert "£1,042,734.28</strong> due to you on 2 December 2024" in page()
    assert PAID not in page()
    travel(2024, 12, 2)
    pay(payment)
    assert "£1,042,734.28</strong> paid on 2 December 2024" in page()
    assert PAID in page()

    redetermine(claim)
    assert PAID not in page()
    run_jobs()
    assert PAID in page()
