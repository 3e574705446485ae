"""A payment's figures, worked out only from its own stored inputs (MONEY-5 to MONEY-10)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Sum

from claims.schedules.models import PeriodTotal
from claims.schedules.rules.lines import HEADINGS
from committee.decisions.models import Decision
from committee.payments.models import Payment
from committee.payments.rules.running_interest import Movement, RunningAccount, net_of
from p232site.core.amounts import ZERO
from p232site.market.models import Event
from pricing.rules import interest
from pricing.rules.interest import RatePeriod, Rates
from pricing.rules.reallocation import apportion

KeptRates = list[list[str]]
# Earlier payments in stored form, earliest first: see `history_of`.
History = list[dict[str, Any]]

Decisions = Sequence[Decision]

_BY_DAY = "_amounts_by_day"
_PARTS_OF_NET = [*(name for name, _, _ in HEADINGS), "volume_value"]


@dataclass(frozen=True)
class Reckoning:
    award: Decimal
    already_instructed: Decimal
    statement: list[RatePeriod]
    brought_forward: Decimal  # earlier payments' shortfall of interest
    received: Decimal
    # A statement of the whole account also takes off earlier payments, with the interest in them.
    is_of_account: bool = False
    interest_moved: Decimal = ZERO  # negative if paid to the Party, positive if repaid by it
    rounding: Decimal = ZERO

    @property
    def principal(self) -> Decimal:
        return self.award - self.already_instructed

    @property
    def interest(self) -> Decimal:
        return interest.total_interest(self.statement) + self.interest_moved + self.rounding

    @property
    def amount(self) -> Decimal:
        return interest.cap_repayment(self._in_full, received=self.received)

    @property
    def not_recovered(self) -> Decimal:
        """The sum written off because a Party never repays more than it received."""
        return self.amount - self._in_full

    @property
    def _in_full(self) -> Decimal:
        return self.principal + self.interest + self.brought_forward


def reckon(payment: Payment) -> Reckoning:
    return _reckon(payment, payment.due_on, payment.rates)


def reckon_unsaved(payment: Payment, awards: Decisions, before: Decisions) -> Reckoning:
    return _reckon(payment, payment.due_on, payment.rates, (awards, before))


def shortfall_of(payment: Payment) -> Decimal:
    """Return what was due on the actual day of payment (G3.3.6(a)), less what was instructed."""
    if payment.paid_on is None:
        return ZERO
    if payment.method == Payment.Method.DIFFERENCE:
        return _reckon(payment, payment.paid_on, payment.final_rates).amount - payment.amount
    if not payment.payment_dates:
        return ZERO
    account = _running_account(payment, payment.final_history, payment.final_rates)
    before = account.total_due
    account.enter(_movement(history_of([payment])[0]))
    return account.total_due - before + payment.brought_forward - payment.amount


def history_of(paid: Iterable[Payment]) -> History:
    """Return, in stored form, all that a later instruction needs to know of these payments."""
    history = []
    for each in paid:
        change = _change(each, list(each.awards.all()))
        kept = {
            "paid_on": str(each.paid_on),
            "change": {str(day): str(amount) for day, amount in change.items()},
            "principal": str(each.principal),
            "instructed": str(each.amount - each.brought_forward),
        }
        if each.method == Payment.Method.DIFFERENCE:
            kept["floor"] = str(-each.received - each.brought_forward)
        history.append(kept)
    return history


def charges_of(payment: Payment, amount: Decimal) -> dict[str, str]:
    return {party: str(share) for party, share in apportion(amount, payment.shares.weights).items()}


def award_of(decision: Decision | None) -> Decimal:
    return (decision and decision.outcome.award) or ZERO


def amounts_by_day(decision: Decision | None) -> dict[date, Decimal]:
    """Return the sums that bear interest, by Settlement Day. A Fuel Security award has none."""
    if decision is None or decision.schedule_id is None:
        return {}
    if _BY_DAY not in vars(decision):
        prefetch_amounts([decision])
    return dict(vars(decision)[_BY_DAY])


def prefetch_amounts(decisions: Decisions) -> None:
    """Keep on each decision its sums by day, read in one query. They can never change."""
    periods = PeriodTotal.objects.filter(schedule__in={each.schedule_id for each in decisions})
    sums = periods.values_list("schedule", "day").annotate(*(Sum(part) for part in _PARTS_OF_NET))
    nets = defaultdict(list)
    for schedule, day, *parts in sums.order_by("day"):
        total = PeriodTotal(**dict(zip(_PARTS_OF_NET, parts, strict=True)))
        nets[schedule].append((day, total.net))
    for each in decisions:
        vars(each)[_BY_DAY] = interest.awarded(nets[each.schedule_id])


def total_awarded(decisions: Decisions) -> Decimal:
    return sum(map(award_of, decisions), ZERO)


def total_by_day(decisions: Decisions) -> dict[date, Decimal]:
    totals: dict[date, Decimal] = defaultdict(Decimal)
    for decision in decisions:
        for day, amount in amounts_by_day(decision).items():
            totals[day] += amount
    return dict(totals)


def rates_to_store(rates: Rates, payment_dates: Iterable[date]) -> KeptRates:
    """Return, in stored form, the rate in force when interest starts and every later change."""
    start = min(payment_dates, default=None)
    if start is None:
        return []
    opening = [change for change in rates if change[0] <= start][-1:]
    since = [change for change in rates if change[0] > start]
    return [[str(day), f"{percent.normalize():f}"] for day, percent in opening + since]


def rates_for(payment: Payment, rates: Rates, history: History) -> KeptRates:
    """Return, in stored form, the rates that a payment needs, given those made before it."""
    earlier = [_movement(each) for each in history if each["change"]]
    days = [day for each in earlier for day in (each.paid_on, *each.change)]
    return rates_to_store(rates, [*payment.initial_payment_dates.values(), *days])


def rates_of(kept: KeptRates) -> Rates:
    return [(date.fromisoformat(day), Decimal(percent)) for day, percent in kept]


def _reckon(
    payment: Payment,
    paid_on: date,
    kept: KeptRates,
    decisions: tuple[Decisions, Decisions] | None = None,
) -> Reckoning:
    awards, before = decisions or (list(payment.awards.all()), list(payment.awards_before.all()))
    change = _change(payment, awards, before)
    alone = Reckoning(
        award=total_awarded(awards),
        already_instructed=total_awarded(before),
        statement=interest.interest_statement(
            change.items(), paid_on, rates_of(kept), payment.year_days
        ),
        brought_forward=payment.brought_forward,
        received=payment.received,
    )
    if payment.method == Payment.Method.DIFFERENCE:
        return alone
    paid = sum((Decimal(each["principal"]) for each in payment.history), ZERO)
    alone = replace(alone, already_instructed=paid)
    if not (payment.history and change):
        return alone
    working = _running_account(payment, payment.history, kept).working(change, paid_on)
    if working.interest == alone.interest:
        return alone  # Its statement is the shorter way to the same sum.
    whole = replace(
        alone,
        statement=working.statement,
        is_of_account=True,
        interest_moved=ZERO - working.interest_paid,
    )
    return replace(whole, rounding=working.interest - whole.interest)


def _change(
    payment: Payment, awards: Decisions, before: Decisions | None = None
) -> dict[date, Decimal]:
    """Return the amounts that an instruction adds to its account, by Initial Payment Date."""
    dates = payment.initial_payment_dates
    if payment.method == Payment.Method.DIFFERENCE:
        before = list(payment.awards_before.all()) if before is None else before
        change = interest.difference(total_by_day(awards), total_by_day(before))
        return net_of([{dates[day]: amount} for day, amount in change.items()])
    awarded = net_of([{dates[day]: amount} for day, amount in total_by_day(awards).items()])
    paid_for = net_of([_movement(each).change for each in payment.history])
    return net_of([interest.difference(awarded, paid_for)])


def _running_account(payment: Payment, history: History, kept: KeptRates) -> RunningAccount:
    account = RunningAccount(rates_of(kept), payment.year_days)
    for each in history:
        account.enter(_movement(each))
    return account


def _movement(kept: dict[str, Any]) -> Movement:
    return Movement(
        paid_on=date.fromisoformat(kept["paid_on"]),
        change={date.fromisoformat(day): Decimal(each) for day, each in kept["change"].items()},
        instructed=Decimal(kept["instructed"]),
        floor=Decimal(kept["floor"]) if "floor" in kept else None,
    )


def reallocation_days(event: Event) -> list[date]:
    """Return the seven Settlement Days before the event's first day (G3.3.7)."""
    return [event.first_day - timedelta(days=back) for back in range(7, 0, -1)]
