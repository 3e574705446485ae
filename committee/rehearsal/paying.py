"""What the rehearsal's secretariat does with an award."""

from datetime import datetime
from decimal import Decimal

from claims.models import Claim
from committee.payments.actions.instructing import approve_payment, prepare_payment, record_paid
from committee.payments.actions.loading import load_shares
from committee.payments.models import Payment
from committee.payments.queries.accounts import Account
from committee.rehearsal.cast import PARTIES, Cast
from p232site.core.london import london_date, start_of_day
from p232site.market.models import Event


def share_the_cost(cast: Cast, event: Event, *, at: datetime) -> None:
    volumes = {code: place * Decimal("-41250.375") for place, code in enumerate(PARTIES, start=1)}
    load_shares(
        event_id=event.pk,
        weights=volumes,
        source="Generated for the rehearsal",
        file_name="credited-energy.csv",
        by=cast.secretary,
        now=at,
    )


def prepare(cast: Cast, claim: Claim, *, at: datetime) -> Payment:
    claim.refresh_from_db()
    return prepare_payment(
        claim_id=claim.pk,
        told_on=london_date(at),
        confirmed_dates=Account(claim).estimated_dates(),
        by=cast.secretary,
        now=at,
    )


def pay(cast: Cast, claim: Claim, *, at: datetime, now: datetime) -> None:
    """Prepare and approve the claim's payment at `at`. Record it as paid if it is due by `now`."""
    payment = prepare(cast, claim, at=at)
    approve_payment(payment_id=payment.pk, by=cast["secretary2"], now=at)
    if (due := start_of_day(payment.due_on)) <= now:
        record_paid(payment_id=payment.pk, paid_on=payment.due_on, by=cast.secretary, now=due)
