"""A payment's figures, worked out only from its own stored inputs (MONEY-5 to MONEY-10)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from committee.decisions.models import Decision
from committee.payments.models import Payment
from p232site.core.amounts import ZERO
from p232site.market.models import Event
from pricing.rules import interest
from pricing.rules.interest import RatePeriod, Rates
from pricing.rules.reallocation import apportion

KeptRates = list[list[str]]

Decisions = Sequence[Decision]


@dataclass(frozen=True)
class Reckoning:
    award: Decimal
    already_instructed: Decimal
    statement: list[RatePeriod]
    brought_forward: Decimal  # earlier payments' shortfall of interest
    received: Decimal

    @property
    def principal(self) -> Decimal:
        return self.award - self.already_instructed

    @property
    def interest(self) -> Decimal:
        return interest.total_interest(self.statement)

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
    return _reckon(payment, payment.paid_on, payment.final_rates).amount - payment.amount


def charges_of(payment: Payment, amount: Decimal) -> dict[str, str]:
    return {party: str(share) for party, share in apportion(amount, payment.shares.weights).items()}


def award_of(decision: Decision | None) -> Decimal:
    return (decision and decision.outcome.award) or ZERO


def amounts_by_day(decision: Decision | None) -> dict[date, Decimal]:
    """Return the sums that bear interest, by Settlement Day. A Fuel Security award has none."""
    if decision is None or decision.schedule is None:
        return {}
    return interest.awarded((each.day, each.net) for each in decision.schedule.periods.all())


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


def rates_of(kept: KeptRates) -> Rates:
    return [(date.fromisoformat(day), Decimal(percent)) for day, percent in kept]


def _reckon(
    payment: Payment,
    paid_on: date,
    kept: KeptRates,
    decisions: tuple[Decisions, Decisions] | None = None,
) -> Reckoning:
    awards, before = decisions or (list(payment.awards.all()), list(payment.awards_before.all()))
    change = interest.difference(total_by_day(awards), total_by_day(before))
    payment_dates = payment.initial_payment_dates
    dated = [(payment_dates[day], amount) for day, amount in change.items()]
    return Reckoning(
        award=total_awarded(awards),
        already_instructed=total_awarded(before),
        statement=interest.interest_statement(dated, paid_on, rates_of(kept), payment.year_days),
        brought_forward=payment.brought_forward,
        received=payment.received,
    )


def reallocation_days(event: Event) -> list[date]:
    """Return the seven Settlement Days before the event's first day (G3.3.7)."""
    return [event.first_day - timedelta(days=back) for back in range(7, 0, -1)]
