"""How many Parties, and how many pounds, are at each stage of an event."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import models
from django.db.models import (
    Case,
    Count,
    Exists,
    F,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    Sum,
    Value,
    When,
)
from django.db.models.functions import Coalesce
from django.db.models.lookups import Exact

from claims.models import Claim, Outcome, State
from claims.models.claim import UNDECIDED, ClaimQuerySet
from committee.disclosure.rules import Figure, terms_of
from committee.payments.models import Payment
from p232site.core.amounts import ZERO
from p232site.core.fields import MoneyField
from p232site.market.models import Event


class Stage(models.TextChoices):
    UNCLAIMED = "unclaimed", "Yet to claim"
    LODGED = "lodged", "Lodged"
    EXTENSION_REQUESTED = "extension_requested", "More time for evidence"
    UNDER_REVIEW = "under_review", "Under review"
    AWARDED = "awarded", "Awarded"
    INSTRUCTED = "instructed", "Payment instructed"
    PAID = "paid", "Paid"
    NOTHING = "nothing", "Invalid, or awarded nothing"


def _is_covered(status: Payment.Status) -> Exists:
    """Return the condition that an instruction in this status covers the claim's outcome."""
    awards = Payment.awards.through.objects.filter(payment__leaves_arrears=False)
    return Exists(awards.filter(decision__outcome=OuterRef("outcomes"), payment__status=status))


def _total_for_direction(records: QuerySet[Any], amount: str) -> Coalesce:
    same = records.filter(claim__party=OuterRef("party"), claim__direction=OuterRef("direction"))
    totals = same.order_by().values("claim__party").annotate(total=Sum(amount))
    return Coalesce(Subquery(totals.values("total")), 0, output_field=MoneyField())


# A recovery can cancel out awards on the same account, and then no instruction ever covers them.
_IS_SQUARE = Q(direction__isnull=False) & Exact(
    _total_for_direction(Outcome.objects.filter(replaced_by=None), "award"),
    _total_for_direction(Payment.objects.filter(status=Payment.Status.PAID), "principal"),
)
_STAGE = Case(
    When(state__in=UNDECIDED, then=F("state")),
    When(Q(outcomes__award=None) | Q(outcomes__award=0), then=Value(Stage.NOTHING.value)),
    When(_is_covered(Payment.Status.PAID), then=Value(Stage.PAID.value)),
    When(_is_covered(Payment.Status.APPROVED), then=Value(Stage.INSTRUCTED.value)),
    When(_IS_SQUARE, then=Value(Stage.PAID.value)),
    default=Value(Stage.AWARDED.value),
    output_field=models.CharField(),
)
# Each /02 states the whole cost to date again, so only the latest adds its pounds.
_LATER = Claim.objects.filter(
    party=OuterRef("party"),
    direction=OuterRef("direction"),
    position__gt=OuterRef("position"),
    state__in=UNDECIDED,
)
_IS_LATEST = Q(direction=None) | ~Q(Exists(_LATER))


@dataclass(frozen=True)
class Tally:
    """The Parties at a stage. `pounds` is the sum claimed until a decision, and then the award."""

    parties: int = 0
    pounds: Decimal | None = None


@dataclass
class Standing:
    tallies: dict[Stage, Tally] = field(default_factory=dict)
    counts: Counter[str] = field(default_factory=Counter)


def standing_of(
    events: Collection[UUID], visible: ClaimQuerySet, counted: Mapping[str, Q]
) -> dict[UUID, Standing]:
    """Tally each event's stages, and count the claims meeting each of `counted`, in one query."""
    rows = (
        _with_stage(visible.filter(event__in=events))
        .values("event", "reached")
        .annotate(
            parties=Count("party", distinct=True),
            claimed=Sum("amount_claimed", filter=_IS_LATEST),
            awarded=Sum("outcomes__award"),
            **{name: Count("pk", filter=condition) for name, condition in counted.items()},
        )
    )
    found: dict[UUID, Standing] = defaultdict(Standing)
    for row in rows:
        standing, stage = found[row["event"]], Stage(row["reached"])
        pounds = row["claimed" if row["reached"] in UNDECIDED else "awarded"]
        standing.tallies[stage] = Tally(row["parties"], pounds)
        standing.counts.update({name: row[name] for name in counted})
    return found


def terms_by_stage(event_id: UUID) -> dict[Stage, dict[Figure, int]]:
    """Return the figures behind each stage's pounds, for the disclosure guard."""
    claims = _with_stage(Claim.objects.lodged().filter(event=event_id))
    added, less = defaultdict(list), defaultdict(list)
    undecided = claims.filter(_IS_LATEST, state__in=UNDECIDED)
    for stage, party, claimed in undecided.values_list("reached", "party", "amount_claimed"):
        added[stage].append(Figure(party, claimed or ZERO))
    for stage, party, award, earlier in claims.exclude(state__in=UNDECIDED).values_list(
        "reached", "party", "outcomes__award", "outcomes__earlier_awards"
    ):
        if award:
            added[stage].append(Figure(party, earlier + award))
            less[stage].append(Figure(party, earlier))
    return {stage: terms_of(added[stage.value], less[stage.value]) for stage in Stage}


def unfinished(events: Collection[UUID], visible: ClaimQuerySet) -> set[UUID]:
    """Return the ids of the events with a claim still to decide or an award still to pay."""
    claims = _with_stage(visible).filter(event=OuterRef("pk"))
    has_work = Exists(claims.exclude(reached__in=[Stage.PAID, Stage.NOTHING]))
    return set(Event.objects.filter(has_work, pk__in=events).values_list("pk", flat=True))


def _with_stage(claims: ClaimQuerySet) -> QuerySet[Any]:
    """Annotate claims with the stage `reached`. Only one outcome stands, so no row is repeated."""
    standing = claims.filter(replaced_by=None, outcomes__replaced_by=None).order_by()
    return standing.exclude(state=State.WITHDRAWN).annotate(reached=_STAGE)
