"""What a Fuel Security claim may cover, and which costs are still in time (CLAIM-4, CLAIM-6)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from uuid import UUID

from django.db.models import Sum

from claims.models import Claim, Generator, State
from claims.queries.claim_windows import Stage, Window, has_anticipation
from claims.queries.deadlines import Deadlines
from claims.queries.generators import (
    problems_with_statements,
    problems_with_units,
    statements_lacking,
)
from claims.queries.series import claim_restated_by, others_in_series
from claims.rules.checks import Check, blocking
from claims.rules.restating import Cost, Restatement, checks_on_costs
from p232site.core.amounts import ZERO, format_money
from p232site.core.london import format_date, london_date
from pricing.rules.deadlines import fuel_security_deadline, is_late


def stated(claim: Claim, stretch: str) -> Decimal:
    """Return the claim's total for one stretch: "anticipation" or "security_period"."""
    total: Decimal | None = claim.costs.aggregate(total=Sum(stretch))["total"]
    return total or ZERO


def whole_cost(claim: Claim) -> Decimal:
    return sum((cost.amount for cost in claim.costs.all()), ZERO)


def costs_of(claim: Claim | None) -> dict[str, Cost]:
    costs = claim.costs.all() if claim else ()
    return {str(cost): Cost(cost.anticipation, cost.security_period) for cost in costs}


def restatement_of(claim: Claim, earlier: Claim | None) -> Restatement:
    return Restatement(
        costs=costs_of(claim),
        earlier=earlier and earlier.reference,
        earlier_costs=costs_of(earlier),
        is_anticipation=claim.stage == Stage.ANTICIPATION,
        correction_reason=claim.correction_reason,
    )


def restating_checks(claim: Claim) -> list[Check]:
    """Check this claim's figures against the last standing claim in its series (CLAIM-11)."""
    return checks_on_costs(restatement_of(claim, claim_restated_by(claim)))


def _already_claimed(claim: Claim, stretch: str) -> Decimal:
    amended = [claim.amends] if claim.amends and claim.amends.stands else []
    in_time = [*others_in_series(claim).live(), *amended]
    return max((stated(other, stretch) for other in in_time), default=ZERO)


def period_problems(claim: Claim, now: datetime) -> list[str]:
    if claim.stage == Stage.ANTICIPATION and not may_anticipate(claim):
        return ["This direction came after the Security Period began, so nothing anticipated it."]
    if claim.stage != Stage.INTERIM:
        return []
    if claim.event.has_ended(now):
        return ["The Security Period has ended, so make this a final claim (G5.3.1)."]
    if claim.costs_to is None:
        return ["Give the date that this interim claim runs to."]
    if claim.costs_to > london_date(now):
        return ["An interim claim is for costs already incurred, so it can run only up to today."]
    if claim.direction and claim.costs_to < london_date(claim.direction.given_at):
        return [f"The direction was not given until {format_date(claim.direction.given_at)}."]
    if is_late(now, fuel_security_deadline(claim.costs_to)):
        return ["This interim claim runs to a date over 60 days ago (G5.3.1). Choose a later one."]
    if earlier := others_in_series(claim).live().filter(costs_to__gte=claim.costs_to).last():
        return [f"{earlier} already runs to that date or beyond. Choose a later one."]
    return []


def cost_problems(claim: Claim, now: datetime) -> list[str]:
    """Return problems with the costs. A closed stretch may only repeat what was claimed in time."""
    if (total := whole_cost(claim)) <= 0:
        if not others_in_series(claim).live().filter(amount_claimed__gt=ZERO).exists():
            return ["Enter the costs that you are claiming. They must come to more than zero."]
        if total < 0:
            return ["A correction can bring the whole cost to date down to zero, but no lower."]
    problems = blocking(restating_checks(claim))
    for stretch, why_closed in [
        ("anticipation", _why_anticipation_closed(claim, now)),
        ("security_period", _why_security_period_closed(claim)),
    ]:
        if why_closed and _states_more(claim, stretch, most := _already_claimed(claim, stretch)):
            problems.append(f"{why_closed} This claim can state no more than {format_money(most)}.")
    return problems


def _states_more(claim: Claim, stretch: str, most: Decimal) -> bool:
    if stretch == "anticipation" and not (most or may_anticipate(claim)):
        # The screen has no such column, so the API may not fill it with costs that cancel out.
        return claim.costs.filter(anticipation__gt=ZERO).exists()
    return stated(claim, stretch) > most


def may_anticipate(claim: Claim) -> bool:
    """Whether the claim has an anticipation period: a Party that took over later has none."""
    if not has_anticipation(claim.event, claim.direction):
        return False
    spans = list(claim.instructions().values_list("taken_over_on", "starts_at"))
    return not spans or any(day is None or start < claim.event.starts_at for day, start in spans)


def anticipation_deadline(claim: Claim) -> date | None:
    """Return the deadline for new anticipation costs, which may come before the claim's own."""
    if not may_anticipate(claim):
        return None
    return Deadlines().of(replace(Window.of(claim), stage=Stage.ANTICIPATION))


def anticipation_at_risk(claim: Claim, now: datetime) -> Decimal:
    """Return the anticipation costs that it would be too late to claim again without this claim."""
    if not _why_anticipation_closed(claim, now):
        return ZERO
    return new_anticipation_costs([claim])[claim.pk]


def new_anticipation_costs(claims: Sequence[Claim]) -> dict[UUID, Decimal]:
    """Return the anticipation costs that each claim states beyond any other standing claim's."""
    related = Claim.objects.live().filter(
        party__in={claim.party_id for claim in claims},
        direction__in={claim.direction_id for claim in claims} - {None},
    )
    rows = related.order_by().values_list("pk", "party", "direction", "state")
    totals, standing = {}, defaultdict(list)
    for key, party, direction, state, total in rows.annotate(Sum("costs__anticipation")):
        totals[key] = total or ZERO
        if state != State.DRAFT:
            standing[party, direction].append(key)
    found = {}
    for claim in claims:
        others = [key for key in standing[claim.party_id, claim.direction_id] if key != claim.pk]
        in_time = max((totals[key] for key in others), default=ZERO)
        found[claim.pk] = max(ZERO, totals.get(claim.pk, ZERO) - in_time)
    return found


def _why_anticipation_closed(claim: Claim, now: datetime) -> str | None:
    if (deadline := anticipation_deadline(claim)) is None:
        return "This direction has no anticipation period in which you led its BM Units."
    if is_late(now, deadline):
        return "The deadline for new anticipation costs has passed, and they need an extension."
    return None


def _why_security_period_closed(claim: Claim) -> str | None:
    if claim.costs_to and claim.costs_to < claim.event.first_day:
        return "This claim stops before the Security Period, so it has no costs from it."
    return None


def directors_statement_problems(claim: Claim) -> list[str]:
    generators = list(claim.generators.select_related("statement__file"))
    return statements_lacking(generators) + generator_problems(claim, generators)


def generator_problems(claim: Claim, generators: list[Generator]) -> list[str]:
    """Return what is wrong with the Generators and the statements given, not what is lacking."""
    if not generators:
        return []
    problems = list(problems_with_statements(claim, generators))
    given = sum((each.amount for each in generators), ZERO)
    if given != (total := whole_cost(claim)):
        gives = "directors’ statements give" if generators[1:] else "director’s statement gives"
        problems.insert(
            0,
            f"The {gives} {format_money(given)}, but the costs come to {format_money(total)}. "
            "They must agree (G5.4.1).",
        )
    if generators[1:]:
        problems += problems_with_units(generators, directed_units(claim))
    return problems


def directed_units(claim: Claim) -> list[str]:
    return sorted(set(claim.instructions().values_list("bm_unit__code", flat=True)))
