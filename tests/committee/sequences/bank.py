"""Instructions to pay, and a bank that does not always follow them."""

from decimal import Decimal

import pytest

from claims.models import Claim
from committee.overview.queries.stages import Stage, standing_of
from committee.payments.models import Payment
from committee.payments.queries.accounts import (
    Account,
    decisions_to_instruct,
    on_accounts_of,
    unsettling_payments,
)
from p232site.core.errors import Refused
from tests.committee.sequences.world import TODAY
from tests.support import events, payments


def balance(play, party):
    return play.truth.awarded(party) - play.principal[party]


def check_accounts(play):
    """Each is owed its standing awards less what it has had, and the overview asks for that."""
    for party, form in {form.party: form for form in play.truth.forms}.items():
        assert Account(play.claim(form)).balance == balance(play, party)
    if waiting := decisions_to_instruct(payments.preparer()):
        changed = on_accounts_of(unsettling_payments(), waiting)
        for claim in (each.claim for each in waiting if each not in changed):
            if not balance(play, claim.party.code):
                continue  # It is listed only for an open instruction that must be cancelled.
            own = Claim.objects.lodged().filter(party=claim.party_id)
            assert Stage.AWARDED in standing_of([claim.event_id], own, {})[claim.event_id].tallies


def _party(play, payment):
    return play.form_of(payment.claim_id).party


def _check_may_go(play, payment):
    """The instruction is being prepared or approved, or its file taken."""
    party, truth = _party(play, payment), play.truth
    series, owed, pounds = truth.series(party), balance(play, party), payment.principal
    assert not any(form.decided and form.state == "open" for form in series), "While reopened."
    assert 0 <= pounds <= owed or owed <= pounds <= 0, "More than is owed."
    if not (play.black_start and payment.amount > 0):
        return
    assert play.payer, "On shares that have lapsed."
    if not play.received_any[party]:
        assert set(payment.charges) == {play.payer}, "On shares that have been replaced."
    for form in (each for each in series if each.award):
        assert form.awarded_places <= truth.places_of(party), "For other periods."
        assert not truth.excluded & form.awarded_headings, "For an excluded heading."


def _a_payment(play, *statuses, **details):
    found = Payment.objects.filter(status__in=statuses, **details)
    return play.pick(found.order_by("claim__party__code", "entry"))


def _describe(play, payment):
    return f"{_party(play, payment)} no. {payment.entry}, {payment.amount}"


def instruct(play, form, *, due_today):
    """Prepare an instruction for the account's balance."""
    panel = (TODAY.date(), events.minute_of(TODAY)) if due_today else None
    payment = payments.prepare(play.claim(form), set_by_panel=panel)
    play.note("repayment" if payment.is_repayment else "prepare", _describe(play, payment))
    assert payment.principal == balance(play, form.party)
    _check_may_go(play, payment)
    return payment


def prepare(play):
    form = play.pick(form for form in play.truth.forms if form.decided)
    if obstacle := Account(play.claim(form)).obstacle:
        assert not (balance(play, form.party) and "Nothing is owed" in obstacle)
        with pytest.raises(Refused):
            payments.prepare(play.claim(form))
        play.require(False)
    payment = instruct(play, form, due_today=play.chance(0.7))
    if not play.is_opening and play.chance(0.7):
        approve(play, payment)


def approve(play, payment=None):
    payment = payment or _a_payment(play, "prepared")
    try:
        payment = payments.approve(payment)
    except Refused:
        return cancel(play, payment)
    play.note("approve", _describe(play, payment))
    return _check_may_go(play, payment)


def _release(play, payment):
    """Take the file for the agent. Return False if the product holds it back."""
    if play.world.clerk.get(f"{payment.get_absolute_url()}file.csv").status_code != 200:
        assert payment.held_because, "Held, but with no task."
        play.note("hold", payment.held_because)
        return False
    _check_may_go(play, payment)
    payments.send(payment)
    play.note("send", _describe(play, payment))
    return True


def send(play):
    payment = _a_payment(play, "approved", sent_at=None)
    if not _release(play, payment):
        cancel(play, payment)


def pay(play, payment=None):
    """Once it has gone, the agent may pay it whatever has happened since."""
    payment = payment or _a_payment(play, "approved")
    if payment.sent_at or _release(play, payment):
        _moved(play, "pay", payments.pay(payment), 1)
    else:
        cancel(play, payment)


def cancel(play, payment=None):
    payment = payment or _a_payment(play, "prepared", "approved")
    play.note("cancel", _describe(play, payment))
    payments.cancel(payment)


def pay_though_cancelled(play):
    payment = _a_payment(play, "cancelled", approved_at__isnull=False)
    _moved(play, "pay though cancelled", payments.pay_though_cancelled(payment), 1)


def bounce(play):
    payment = _a_payment(play, "paid", **{"entry": 1} if play.is_opening else {})
    later = Payment.objects.on_account_of(payment.claim).filter(entry__gt=payment.entry)
    for unapproved in later.filter(status="prepared"):
        cancel(play, unapproved)
    kind = "bounce an old payment" if later.filter(status="paid") else "bounce"
    _moved(play, kind, payments.bounce(payment), -1)


def _moved(play, kind, payment, sign):
    party = _party(play, payment)
    play.note(kind, _describe(play, payment))
    play.principal[party] += sign * payment.principal
    play.received[party] += sign * payment.amount
    play.received_any[party] = True
    for payer, charge in payment.charges.items():
        play.borne[payer] += sign * Decimal(charge)


def reshare(play):
    """The Panel decides that those whom the corrected shares name are to bear what was paid."""
    play.require(play.payer and wrongly_charged(play))
    play.note("reshare", play.payer)
    for payer, difference in payments.reshare(play.event).differences.items():
        play.borne[payer] += Decimal(difference)
    assert wrongly_charged(play) == [], "The wrong payers."


def wrongly_charged(play):
    return [payer for payer, pounds in play.borne.items() if pounds and payer != play.payer]
