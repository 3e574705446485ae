"""From wherever a sequence stops, legitimate steps bring each account to the true sum, paid."""

from decimal import Decimal
from io import StringIO

from django.core.management import call_command

from committee.payments.models import Payment
from committee.payments.queries.accounts import Account
from tests.committee.sequences import bank, deciding, parties, records, reviewing
from tests.committee.sequences.truth import Entry
from tests.committee.sequences.world import DAY, PARTIES, TODAY


def settle(play):
    play.settling = True
    play.steps.append("-- Settling --")
    _put_records_right(play)
    for party in PARTIES:
        _decide_what_is_open(play, party)
    for party in PARTIES:
        _claim_everything(play, party)
    for party in PARTIES:
        _decide_what_is_open(play, party)
        true_sum = play.truth.true_sum(party, play.truth.costs.values())
        assert play.truth.awarded(party) == true_sum, "It ends on a wrong sum."
        _pay_up(play, party, true_sum)
    bank.check_accounts(play)
    verdict = call_command("recompute", stdout=StringIO())
    assert verdict.startswith("No differences")
    if payers := bank.wrongly_charged(play):
        assert all(payer in verdict for payer in payers), "Corrected shares go unmentioned."
        bank.reshare(play)
    assert play.borne[play.payer] == sum(play.received.values())


def _put_records_right(play):
    if play.black_start and play.truth.price != records.TRUE_PRICE:
        records.correct_price(play)
    if not (play.black_start or play.has_ended):
        records.end_emergency(play)
    if play.bank_rate != records.TRUE_RATE:
        records.load_bank_rate(play)
    if not play.payer:
        records.load_shares(play)


def _decide_what_is_open(play, party):
    for form in play.truth.series(party):
        if form.appealed:
            deciding.reopen(play, form)
        if form.state == "determined" and play.black_start and deciding.is_flagged(play, form):
            deciding.reopen(play, form)
        if form.state == "open":
            deciding.determine(play, form)


def _claim_everything(play, party):
    """The Party claims whatever it has left out: on a new form if it can, or else on appeal."""
    truth, book = play.truth, play.books[party]
    due = truth.costs_due(party)
    if parties.next_stage(play, party) and due:
        book |= {c.number: Entry(c, c.heading, c.pounds) for c in due if c.number not in book}
        parties.lodge(play, party)
        _decide_what_is_open(play, party)
    if form := truth.last_standing(party):
        _appeal_for_the_rest(play, form, due)


def _appeal_for_the_rest(play, form, due):
    stated, truth = {entry.cost.number: entry for entry in form.entries}, play.truth
    news = {Entry(cost, cost.heading, 0) for cost in due if cost.number not in stated}
    news |= {e._replace(cost=truth.costs[n]) for n, e in stated.items() if e.cost != truth.costs[n]}
    if not (news or form.doubted.keys() & stated):
        return
    if form.state == "determined":
        parties.appeal(play, form)
        deciding.reopen(play, form)
    reviewing.review(play, form)
    review = reviewing.Review(play, form)
    review.restore()
    if news:
        reviewing.review(play, form)
        form.doubted.clear()
        review.admit(news)
    deciding.determine(play, form)


def _pay_up(play, party, true_sum):
    if not (decided := [form for form in play.truth.series(party) if form.decided]):
        return
    claim = play.claim(decided[-1])
    for payment in Payment.objects.on_account_of(claim).open():
        bank.cancel(play, payment)
    if (account := Account(claim)).balance or account.shortfall:
        payment = bank.instruct(play, decided[-1], due_today=True)
        bank.approve(play, payment)
        payment.refresh_from_db()
        bank.pay(play, payment)
    assert "Nothing is owed" in Account(claim).obstacle
    assert play.principal[party] == true_sum
    # All the money moves on one day, so the true sum bears interest until then and no other does.
    days = (TODAY.date() - _initial_payment_date(play)).days if play.black_start else 0
    with_interest = true_sum * (1 + records.TRUE_RATE / 100 / 365) ** days
    pence = Decimal("0.01") * Payment.objects.on_account_of(claim).count()  # each is rounded once
    assert abs(play.received[party] - with_interest) <= pence, "The wrong interest."


def _initial_payment_date(play):
    """The blackout was on Tuesday 12 March, and 29 days later is a Business Day."""
    return play.world.periods[0].day + 29 * DAY
