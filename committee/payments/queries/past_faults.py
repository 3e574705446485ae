"""Stored awards and payments that the current rules would have stopped, or now hold.

Their arithmetic is right, so `recompute` lists them without failing. The Panel decides on each.
"""

from collections.abc import Iterator

from django.conf import settings

from claims.models import Claim, State
from committee.casework.queries.caseload import Caseload
from committee.casework.queries.checks import faults_in
from committee.casework.queries.facts import facts_in
from committee.payments.models import Payment
from committee.payments.queries.books import Books
from committee.payments.queries.checks import why_held
from committee.payments.queries.resharing import ledgers_in
from committee.sittings.models import Motion
from p232site.audit.queries import entries_about
from p232site.core.amounts import format_money
from p232site.market.models import Event

_CLAIMS_AT_ONCE = 400


def past_faults() -> Iterator[str]:
    determined = list(Claim.objects.filter(state=State.DETERMINED).order_by("reference"))
    for first in range(0, len(determined), _CLAIMS_AT_ONCE):
        for facts in facts_in(Caseload(determined[first : first + _CLAIMS_AT_ONCE])).values():
            for check in faults_in(facts):
                at_stake = f" At stake: {format_money(check.at_stake)}." if check.at_stake else ""
                yield f"{facts.reference}: {check.sentence}{at_stake}"
    carried = Motion.objects.filter(state=Motion.State.CARRIED).exclude(claim=None)
    for motion in carried.prefetch_related("claim", "votes", "quorum").order_by("closed_at"):
        if (voted := motion.tally.total()) < settings.P232_QUORUM:
            yield f"{motion.claim}: “{motion}” was carried with no quorum: {voted} voted."
    for payment in Payment.objects.live().order_by("prepared_at").iterator():
        yield from (f"{payment}: {each}" for each in _faults_in_payment(payment))
    for ledger in ledgers_in(Event.objects.all()):
        if changed := [each for each in ledger.differences if each.to_pay]:
            payers = "; ".join(
                f"{each.party} would {'pay' if each.to_pay > 0 else 'receive'} "
                f"{format_money(abs(each.to_pay))}"
                for each in changed
            )
            yield f"{ledger.event}: Its shares have changed since awards were paid. {payers}."


def _faults_in_payment(payment: Payment) -> Iterator[str]:
    if payment.is_open:
        if held := why_held(payment):
            yield f"It is held. {held}"
        return
    event = payment.claim.event
    if (
        payment.amount > 0
        and Books([payment.claim]).shares_borne_on(payment).first_day != event.first_day
    ):
        yield "It was charged on shares for a first day that has been corrected."
    if _was_paid_after_reopening(payment):
        yield "It was paid after its claim had been reopened."
    earlier = Payment.objects.on_account_of(payment.claim).live().filter(entry__lt=payment.entry)
    overlooked = sum(each.principal for each in earlier.exclude(claim=payment.claim))
    if payment.claim.is_black_start and overlooked and not payment.previous_id:
        yield f"It was not set against {format_money(overlooked)} paid under an earlier claim."


def _was_paid_after_reopening(payment: Payment) -> bool:
    entries = entries_about(payment.claim)
    made = entries.filter(action="claim.payment_made", details__payment=str(payment)).first()
    reopenings = entries.filter(action="claim.reopened", at__gt=payment.decision.decided_at)
    return made is not None and reopenings.filter(sequence__lt=made.sequence).exists()
