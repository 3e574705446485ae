"""The Generators behind a form /02, and their directors' statements (CLAIM-12, G5.4.1)."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from itertools import combinations

from claims.models import Claim, Generator
from claims.queries.claim_windows import Stage
from claims.queries.series import claim_restated_by
from p232site.core.amounts import format_money
from p232site.core.errors import Refused
from p232site.core.london import format_date
from p232site.files.models import StoredFile


def days_claimed(claim: Claim) -> tuple[date, date | None]:
    """Return the first and last days whose costs the claim states. The last may not be known.

    If its units have changed hands, these are the days on which its Party led them (EVENT-7).
    """
    held, last = list(claim.instructions().select_related("direction")), _runs_to(claim)
    first = min((each.led_from for each in held), default=claim.event.first_day)
    sold_on = max((each.handed_over_on or date.max for each in held), default=date.max)
    if sold_on != date.max:
        last = min(last or date.max, sold_on - timedelta(days=1))
    return first, last


def days_of(generator: Generator) -> tuple[date, date | None]:
    """Return the days that a Generator's statement covers: the claim's, unless it names fewer."""
    first, last = days_claimed(generator.claim)
    return generator.first_day or first, generator.last_day or last


def statements_lacking(generators: list[Generator]) -> list[str]:
    names = [each for each in generators if not each.statement_id] if generators else [Generator()]
    return [f"Enclose the statement signed by a director of {each} (G5.4.1)." for each in names]


def problems_with_statements(claim: Claim, generators: list[Generator]) -> Iterator[str]:
    """Yield each statement that was signed for something else, or names the wrong days."""
    named_days = [each for each in generators if each.first_day or each.last_day]
    for each in named_days:
        yield from _problems_with_days(each, *days_claimed(claim))
    enclosed = [(each, each.statement.file.sha256) for each in generators if each.statement]
    for each, _ in enclosed:
        if each.signed_for is not None and each.needs_new_statement:
            yield (
                f"The statement enclosed for {each} was for {format_money(each.signed_for)}. "
                f"Enclose a new one for {format_money(each.amount)}."
            )
    for (one, its_hash), (other, other_hash) in combinations(enclosed, 2):
        if its_hash == other_hash:
            yield f"The same file is enclosed for {one} and {other}. Each needs its own statement."
    used = Generator.objects.filter(
        claim__in=Claim.objects.lodged().filter(party=claim.party_id).exclude(pk=claim.pk),
        statement__file__sha256__in=[sha256 for _, sha256 in enclosed],
    )
    for reference in sorted(set(used.values_list("claim__reference", flat=True))):
        yield (
            f"A director’s statement enclosed here was lodged with {reference}. A statement "
            "covers one claim, so enclose a new one."
        )


def require_new_statement(claim: Claim, file: StoredFile, amount: Decimal) -> None:
    """Refuse a file that was enclosed before for another amount, even if it was since removed."""
    if (before := Decimal(claim.amounts_enclosed.get(file.sha256, amount))) != amount:
        raise Refused(
            f"This file was enclosed for {format_money(before)}, and a statement covers one "
            f"amount. Enclose a new one for {format_money(amount)}, or tick the box to say that "
            "the earlier amount was mistyped."
        )


def problems_with_units(generators: list[Generator], directed: list[str]) -> list[str]:
    """Return problems with how several Generators share the BM Units."""
    if not all(each.name and each.bm_units for each in generators):
        return ["With more than one Generator, give each its name and its BM Units."]
    shared = {
        unit
        for one, other in combinations(generators, 2)
        if _share_a_day(one, other)
        for unit in set(one.bm_units) & set(other.bm_units)
    }
    undirected = {unit for each in generators for unit in each.bm_units} - set(directed)
    return [
        *(f"{unit} is given to more than one Generator for a day." for unit in sorted(shared)),
        *(f"{unit} is not under this direction." for unit in sorted(undirected)),
    ]


def _runs_to(claim: Claim) -> date | None:
    if claim.stage != Stage.ANTICIPATION:
        return claim.costs_to or claim.event.last_day
    earlier = claim_restated_by(claim)  # Its Security Period costs are carried.
    return max(claim.event.first_day, (earlier and _runs_to(earlier)) or date.min)


def _problems_with_days(generator: Generator, first: date, last: date | None) -> Iterator[str]:
    starts, ends = generator.first_day or first, generator.last_day or last or date.max
    if not first <= starts <= ends <= (last or date.max):
        until = f" to {format_date(last)}" if last else ""
        yield (
            f"The days for {generator} must be in order, and within this claim’s: from "
            f"{format_date(first)}{until}."
        )


def _share_a_day(*generators: Generator) -> bool:
    latest_start = max(each.first_day or date.min for each in generators)
    return latest_start <= min(each.last_day or date.max for each in generators)
