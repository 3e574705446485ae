"""Recomputing every determination and instruction from its stored inputs (MONEY-9)."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from claims.schedules.queries.verification import differences_in
from committee.decisions.models import Decision
from committee.payments.models import Payment, Resharing
from committee.payments.queries.amounts import charges_of, reckon, shortfall_of
from committee.payments.queries.resharing import differences_from
from pricing.rules.compensation import amount_due


def differences_in_decision(decision: Decision) -> Iterator[str]:
    if decision.allowed is None or decision.findings is None:
        return
    outcome = decision.outcome
    if decision.schedule:
        yield from differences_in(decision.schedule)
        allowed = decision.schedule.net
    else:
        rows = decision.findings["rows"]
        allowed = sum((Decimal(row["allowed"]) for row in rows if not row["is_total"]), Decimal(0))
    difference = amount_due(allowed) - outcome.earlier_awards
    award = difference if decision.is_recovery else amount_due(difference)
    yield from _mismatches(
        {
            "the sum allowed": (decision.allowed, allowed),
            "the award": (outcome.award, award),
            "the award that was voted on": (Decimal(decision.findings["award"]), award),
        }
    )


def differences_in_payment(payment: Payment) -> Iterator[str]:
    figures = reckon(payment)
    charges = charges_of(payment, figures.amount)
    yield from _mismatches(
        {
            "the principal": (payment.principal, figures.principal),
            "the interest": (payment.interest, figures.interest),
            "the amount": (payment.amount, figures.amount),
            "the shortfall of interest": (payment.shortfall, shortfall_of(payment)),
            **{
                f"{party}'s share": (payment.charges.get(party), charges.get(party))
                for party in sorted({*charges, *payment.charges})
            },
        }
    )


def differences_in_resharing(resharing: Resharing) -> Iterator[str]:
    kept = resharing.differences
    found = {
        each.party: str(each.to_pay) for each in differences_from(resharing.moves) if each.to_pay
    }
    parties = sorted({*kept, *found})
    return _mismatches({f"{p}'s difference": (kept.get(p), found.get(p)) for p in parties})


def _mismatches(figures: Mapping[str, tuple[object, object]]) -> Iterator[str]:
    for name, (recorded, recomputed) in figures.items():
        if recorded != recomputed:
            yield f"{name} is recorded as {recorded} but comes to {recomputed}"
