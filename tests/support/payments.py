"""Shares, Bank Rate and payments, made through the real actions."""

from decimal import Decimal

from django.utils import timezone

from claims.actions.lifecycle import reopen_claim
from committee.payments.actions import resharing, reversing, runs
from committee.payments.actions.instructing import (
    approve_payment,
    cancel_payment,
    prepare_payment,
    record_paid,
    record_sent,
)
from committee.payments.actions.loading import load_shares
from committee.payments.actions.runs import approve_run, prepare_run
from committee.payments.models import Shares
from committee.payments.queries.accounts import Account
from committee.payments.queries.runs import RunBook
from p232site.accounts.models import Role, User
from p232site.core.london import london_date
from p232site.market.rules.panel_minutes import Minute
from tests.support.casework import determine
from tests.support.people import make_user
from tests.support.reference import load

# Bank Rate as the Bank of England set it.
RATES_2024 = b"Date Changed,Rate\n07 Nov 24,4.75\n01 Aug 24,5.00\n03 Aug 23,5.25\n"


def _clerk(email, name):
    found = User.objects.filter(email=email).first()
    return found or make_user(Role.SECRETARIAT, email=email, name=name)


def preparer():
    return _clerk("payments.preparer@example.org", "Paula Example")


def approver():
    return _clerk("payments.approver@example.org", "Arun Example")


def load_rates(content=RATES_2024):
    load(content)


def give_shares(event, **weights):
    """By default a third each for ALPHA, BRAVO and CHARLIE."""
    weights = weights or {"ALPHA": -1, "BRAVO": -1, "CHARLIE": -1}
    return load_shares(
        event_id=event.pk,
        weights={party: Decimal(weight) for party, weight in weights.items()},
        basis=Shares.Basis.CREDITED_ENERGY if event.is_black_start else Shares.Basis.FUNDING_SHARES,
        source="Initial Settlement (SF) run",
        file_name="shares.csv",
        by=preparer(),
        now=timezone.now(),
    )


def prepare(claim, **details):
    """Told today, with any estimated dates confirmed."""
    now = timezone.now()
    details = {"confirmed_dates": Account(claim).estimated_dates(), "by": preparer()} | details
    return prepare_payment(claim_id=claim.pk, now=now, **{"told_on": london_date(now)} | details)


def approve(payment, by=None):
    return approve_payment(payment_id=payment.pk, by=by or approver(), now=timezone.now())


def prepare_together(*claims, **details):
    """Returns the run, and which went into it."""
    now = timezone.now()
    return prepare_run(
        event_id=claims[0].event_id,
        claim_ids=[claim.pk for claim in claims],
        told_on=london_date(now),
        confirmed_dates={k: v for c in claims for k, v in Account(c).estimated_dates().items()},
        by=preparer(),
        now=now,
        **details,
    )


def approve_together(run, **details):
    details = {"fingerprint": RunBook(run).fingerprint, "by": approver()} | details
    return approve_run(run_id=run.pk, now=timezone.now(), **details)


def send(payment):
    return record_sent(payment_id=payment.pk, by=preparer(), now=timezone.now())


def cancel(payment):
    now = timezone.now()
    return cancel_payment(payment_id=payment.pk, reason="Overtaken.", by=preparer(), now=now)


def settle(claim):
    return pay(approve(prepare(claim)))


def pay(payment, paid_on=None, **details):
    """Record it as paid, by default today."""
    now = timezone.now()
    paid_on = paid_on or london_date(now)
    return record_paid(payment_id=payment.pk, paid_on=paid_on, by=preparer(), now=now, **details)


def _now_by(user):
    return {"by": user, "now": timezone.now()}


def bounce(payment):
    """Two people record that a paid instruction was not paid."""
    reversing.ask_to_reverse(payment_id=payment.pk, reason="Returned.", **_now_by(preparer()))
    return reversing.confirm_reversal(payment_id=payment.pk, **_now_by(approver()))


def pay_though_cancelled(payment, paid_on=None):
    """Two people record that the agent paid a cancelled instruction, by default today."""
    report = {"paid_on": paid_on or london_date(timezone.now()), "reason": "On the statement."}
    reversing.report_paid_though_cancelled(payment_id=payment.pk, **report, **_now_by(preparer()))
    return reversing.confirm_reversal(payment_id=payment.pk, **_now_by(approver()))


def bounce_run(run):
    runs.ask_to_reverse_run(run_id=run.pk, reason="Returned.", **_now_by(preparer()))
    runs.settle_run_reversal(run_id=run.pk, confirmed=True, **_now_by(approver()))


def pay_run_though_cancelled(run, paid_on=None):
    report = {"paid_on": paid_on or london_date(timezone.now()), "reason": "On the statement."}
    runs.report_run_paid_though_cancelled(run_id=run.pk, **report, **_now_by(preparer()))
    runs.settle_run_reversal(run_id=run.pk, confirmed=True, **_now_by(approver()))


def decide_resharing(event, *, instruct=True, **details):
    """The Panel decides today to instruct the difference in shares, or to leave it."""
    today = london_date(timezone.now())
    details = {"minute": Minute(today, "360/02"), "told_on": today if instruct else None} | details
    return resharing.decide_resharing(event_id=event.pk, **details, **_now_by(preparer()))


def approve_resharing(prepared, by=None):
    return resharing.approve_resharing(resharing_id=prepared.pk, **_now_by(by or approver()))


def reshare(event, **details):
    """Decide, approve and pay the difference in shares."""
    key, today = (
        approve_resharing(decide_resharing(event, **details)).pk,
        london_date(timezone.now()),
    )
    return resharing.record_resharing_paid(resharing_id=key, paid_on=today, **_now_by(preparer()))


def redetermine(claim, **assessment):
    reopen_claim(claim_id=claim.pk, by=preparer(), now=timezone.now())
    claim.refresh_from_db()
    return determine(claim, **assessment)
