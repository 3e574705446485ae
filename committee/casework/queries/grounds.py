"""Checks that the allowed figures have grounds. These can fail after a vote as well as before."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.db.models import Exists, OuterRef

from claims.models.claim import ClaimQuerySet
from claims.rules.checks import Check
from claims.schedules.models import PeriodTotal, Schedule, UnitTotal
from claims.schedules.queries.imbalance_cashflow import Settlement
from claims.schedules.queries.stored_lines import read_lines, read_valued_lines
from claims.schedules.queries.volume_value import Terms, Valuation
from committee.casework.models import Assessment, Guidance
from committee.casework.queries.figures import exceptional_costs, instructed_places
from committee.casework.rules import checks as rules
from committee.casework.rules.adjustments import Place
from p232site.core.amounts import format_money
from p232site.core.periods import SettlementPeriod
from p232site.market.models import Event
from pricing.imbalance.queries.in_force import event_prices

PRICE = "Single Imbalance Price"


def checks_on_grounds(
    assessment: Assessment,
    schedule: Schedule | None,
    guidance: Sequence[Guidance],
    visible: ClaimQuerySet | None,
) -> Iterator[Check]:
    """Check the grounds of `schedule`: the assessment's or, once determined, the decision's."""
    claim = assessment.claim
    if schedule:
        costs = {each.heading: getattr(schedule, each.heading) for each in guidance if each.heading}
        if schedule.determined_at:
            yield from rules.award_against_instructions(_nets(schedule), instructed_places(claim))
        yield from _awarded_elsewhere(assessment, schedule, visible)
        yield from _price_in_doubt(schedule, claim.event)
    else:
        stored = {name: Decimal(amount) for name, amount in assessment.costs.items()}
        costs = exceptional_costs(claim) | stored
        allowed = sum(costs.values(), Decimal(0))
        if allowed > 0 and not claim.instructions().exists():
            yield rules.undirected(allowed)
    for each in guidance:
        if each.heading:
            yield from rules.excluded_heading(
                each.reference, each.heading_label, costs[each.heading], claim.is_black_start
            )


def _nets(schedule: Schedule) -> dict[Place, Decimal]:
    return {each.line.place: each.net for each in read_valued_lines(schedule)}


def _awarded_elsewhere(
    assessment: Assessment, schedule: Schedule, visible: ClaimQuerySet | None
) -> Iterator[Check]:
    """Check for periods already awarded in any event, as a corrected event keeps its old awards."""
    same_units = UnitTotal.objects.filter(
        bm_unit__in=schedule.units.exclude(line_count=0).values("bm_unit"),
        schedule__determined_at__isnull=False,
    )
    if not (keys := set(same_units.order_by().values_list("schedule", flat=True)) - {schedule.pk}):
        return
    days = schedule.periods.values("day")
    others = Schedule.objects.filter(
        Exists(PeriodTotal.objects.filter(day__in=days, schedule=OuterRef("pk"))),
        pk__in=keys,
        decision__isnull=False,
        decision__outcome__replaced_by=None,
    ).exclude(decision__claim=assessment.claim)
    for other in others.select_related("decision__claim"):
        rival, places = other.decision.claim, {line.place for line in read_lines(other)}
        known = rival.reference if visible is not None and visible.contains(rival) else None
        yield from rules.awarded_elsewhere(_nets(schedule), places, other=known)


def _price_in_doubt(schedule: Schedule, event: Event) -> Iterator[Check]:
    if schedule.volume_value and any(
        price.is_approved and price.method and price.first_day != event.first_day
        for price in event_prices(event).versions
    ):
        sentence = "The price was worked out before the event’s first day was corrected."
        yield Check(PRICE, f"{sentence} The Panel can correct it too.")


def price_moved(schedule: Schedule) -> Iterator[Check]:
    """Warn if the single price or the suspension was corrected after `schedule` was determined.

    The comparison keeps the system prices and settlement data that the award used (MONEY-9).
    """
    prices, kept, moved = event_prices(schedule.event), {}, False
    for each in schedule.periods.all():
        period = SettlementPeriod(each.day, each.period)
        then = each.sell_price if each.suspended else None
        if prices.price(period) == then:
            kept[each.day, each.period] = Terms(each.suspended, each.sell_price, each.buy_price)
        else:
            moved = True
    if not moved:
        return
    _, values = Valuation(schedule.event, Settlement.kept_by(schedule), kept).value(
        read_lines(schedule)
    )
    award = max(schedule.avoidable_cost - sum(values), Decimal(0))
    yield Check(
        PRICE,
        f"The price or the suspension has been corrected since the award of "
        f"{format_money(schedule.amount)}. The same costs and volumes would now come to "
        f"{format_money(award)}. Only reopening the claim changes it.",
        at_stake=abs(award - schedule.amount),
    )
