"""The instruction as the Funds Administration Agent gets it: a PDF to read and a CSV to load."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from committee.payments.models import Payment, Resharing, Shares
from committee.payments.queries.amounts import reckon, total_by_day
from committee.payments.queries.resharing import Difference, differences_from
from committee.payments.queries.runs import RunBook
from p232site.core.amounts import ZERO, round_half_away
from p232site.files.tables import csv_bytes

_COLUMNS = ("instruction", "payment_date", "party", "name", "entry", "to_pay", "to_receive")


@dataclass(frozen=True)
class Share:
    party: str
    name: str
    figure: Decimal
    percent: Decimal
    charge: Decimal | None


def share_rows(shares: Shares, charges: dict[str, str] | None = None) -> list[Share]:
    total = sum(map(Fraction, shares.weights.values()))
    return [
        Share(
            party,
            shares.names.get(party, ""),
            weight,
            round_half_away(100 * Fraction(weight) / total, 6),
            Decimal(charges[party]) if charges else None,
        )
        for party, weight in shares.weights.items()
    ]


def calculation_context(payment: Payment) -> dict[str, object]:
    """Return the template context for a payment's calculation, as shown to every reader."""
    awards = sorted(payment.awards.all(), key=lambda each: each.decided_at)
    amounts = total_by_day(awards)
    days = [
        (day, amounts.get(day), paid, str(day) in payment.confirmed_days)
        for day, paid in payment.initial_payment_dates.items()
    ]
    about = {"payment": payment, "claim": payment.claim, "awards": awards}
    return about | {"figures": reckon(payment), "days": days}


def charge_table(payment: Payment) -> dict[str, object]:
    rows = share_rows(payment.shares, payment.charges)
    total = sum(row.charge for row in rows if row.charge)
    return {"shares": payment.shares, "rows": rows, "total_charged": total}


def difference_table(rows: list[Difference]) -> dict[str, object]:
    before, after = sum((r.before for r in rows), ZERO), sum((r.after for r in rows), ZERO)
    moved = sum((max(ZERO, each.to_pay) for each in rows), ZERO)
    return {"differences": rows, "total": Difference("", "", before, after), "moved": moved}


def resharing_csv(resharing: Resharing) -> bytes:
    """Return a CSV row for each payer whose share changes. The two amount columns balance."""
    columns = ("instruction", "payment_date", "party", "name", "to_pay", "to_receive")
    rows = (
        (
            str(resharing),
            resharing.due_on,
            r.party,
            r.name,
            max(ZERO, r.to_pay),
            max(ZERO, -r.to_pay),
        )
        for r in differences_from(resharing.moves)
        if r.to_pay
    )
    return csv_bytes(columns, rows)


def run_csv(book: RunBook) -> bytes:
    """Return the run's CSV: one net entry for each Party, with no figure for any single award."""
    columns = ("run", "payment_date", "party", "name", "to_pay", "to_receive")
    rows = ((str(book.run), book.first.due_on, *entry) for entry in book.entries)
    return csv_bytes(columns, rows)


def instruction_csv(payment: Payment) -> bytes:
    """Return a CSV row for the Lead Party and for each payer. The two amount columns balance."""
    entries = [(payment.claim.party.code, payment.party_name, "compensation", -payment.amount)]
    entries += [
        (party, payment.shares.names.get(party, ""), "share", Decimal(charge))
        for party, charge in sorted(payment.charges.items())
    ]
    nothing = Decimal("0.00")
    rows = (
        (str(payment), payment.due_on, *who, max(nothing, owed), max(nothing, -owed))
        for *who, owed in entries
    )
    return csv_bytes(_COLUMNS, rows)
