"""Interest on an account that has had payments already (MONEY-10).

The standing award bears interest as in MONEY-5, and each payment comes off on the day it was made.
While that leaves the Party holding more than it is owed, nothing bears interest. So a repayment
returns only the interest that was paid, and a restored award bears interest from its repayment.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction

from p232site.core.amounts import ZERO, round_money
from pricing.rules.interest import RatePeriod, Rates, grown, interest_statement

# Amounts by Initial Payment Date.
_Dated = Mapping[date, Decimal]


@dataclass(frozen=True)
class Movement:
    """A payment or repayment that was made. Its sums leave out corrections to earlier interest."""

    paid_on: date
    change: _Dated
    instructed: Decimal
    # Only for an instruction that simply compounded its own change: the least that it could be.
    floor: Decimal | None = None

    @property
    def principal(self) -> Decimal:
        return sum(self.change.values(), ZERO)


@dataclass(frozen=True)
class Working:
    """The interest in a payment, and a statement of the account that arrives at it."""

    interest: Decimal
    statement: list[RatePeriod]
    interest_paid: Decimal  # within the earlier payments that the statement takes off


@dataclass
class RunningAccount:
    """An account's movements, earliest first, each with the exact sum that was due on its day."""

    rates: Rates
    days_in_year: int
    _made: list[tuple[Movement, Fraction]] = field(default_factory=list)

    def enter(self, movement: Movement) -> None:
        self._made.append((movement, self._due(movement)))

    @property
    def position(self) -> dict[date, Decimal]:
        """The amounts that the movements have paid for."""
        return net_of([movement.change for movement, _ in self._made])

    @property
    def total_due(self) -> Decimal:
        """The sum that the Party would have received, had each movement been exactly right."""
        return sum((round_money(due) for _, due in self._made), ZERO)

    def working(self, change: _Dated, paid_on: date) -> Working:
        award = net_of([self.position, change])
        opening, made = self._since_last_settled(award)
        owed, rates = self._carry(opening, made, paid_on)
        shown = [*opening.items()]
        for movement, due in made:
            shown += [(day, -round_money(part)) for day, part in _dated(movement, due)]
        return Working(
            interest=round_money(owed) - sum(change.values(), ZERO),
            statement=interest_statement(shown, paid_on, rates, self.days_in_year),
            interest_paid=sum((round_money(due) - each.principal for each, due in made), ZERO),
        )

    def _due(self, movement: Movement) -> Fraction:
        if movement.floor is not None:
            alone = grown(movement.change.items(), movement.paid_on, self.rates, self.days_in_year)
            return max(alone, Fraction(movement.floor))
        award = net_of([self.position, movement.change])
        if sum(award.values()) < 0:  # No award asks for this: a payment bounced, or was repeated.
            return Fraction(movement.instructed)
        opening, made = self._since_last_settled(award)
        return max(self._carry(opening, made, movement.paid_on)[0], Fraction(-self.total_due))

    def _since_last_settled(self, award: _Dated) -> tuple[_Dated, list[tuple[Movement, Fraction]]]:
        """Return the amounts and movements to carry forward to find what `award` is owed.

        If the account once stood at this very award, only the pence that have moved since count.
        """
        for count in range(len(self._made), -1, -1):
            if net_of([movement.change for movement, _ in self._made[:count]]) == award:
                return {}, [(each, Fraction(round_money(due))) for each, due in self._made[count:]]
        return award, self._made

    def _carry(
        self, opening: _Dated, made: Sequence[tuple[Movement, Fraction]], until: date
    ) -> tuple[Fraction, Rates]:
        """Return the balance on `until`, and the rates that it bore: nil while it was negative."""
        owed = [(day, Fraction(amount)) for day, amount in opening.items()]
        rates = self.rates
        days = [*(movement.paid_on for movement, _ in made), until]
        for (movement, due), next_on in zip(made, days[1:], strict=True):
            owed += [(day, -part) for day, part in _dated(movement, due)]
            if grown(owed, movement.paid_on, rates, self.days_in_year) < 0:
                rates = _nil_between(movement.paid_on, next_on, rates)
        return grown(owed, until, rates, self.days_in_year), rates


def net_of(changes: Sequence[_Dated]) -> dict[date, Decimal]:
    """Add up amounts by date, leaving out the dates that come to nothing."""
    days = sorted({day for change in changes for day in change})
    sums = {day: sum((change.get(day, ZERO) for change in changes), ZERO) for day in days}
    return {day: amount for day, amount in sums.items() if amount}


def _dated(movement: Movement, due: Fraction) -> list[tuple[date, Fraction]]:
    """Date a movement's parts. An amount paid before its Initial Payment Date counts from then."""
    early = [(day, Fraction(x)) for day, x in movement.change.items() if day > movement.paid_on]
    return [(movement.paid_on, due - sum(amount for _, amount in early)), *early]


def _nil_between(start: date, end: date, rates: Rates) -> Rates:
    if start >= end:
        return rates
    resumed = [(end, percent) for day, percent in rates if day <= end][-1:]
    before = [change for change in rates if change[0] < start]
    return [*before, (start, Decimal(0)), *resumed, *(each for each in rates if each[0] > end)]
