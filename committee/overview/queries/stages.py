"""How many Parties, and how many pounds, are at each stage of an event."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from uuid import UUID

from django.db import models
from django.db.models import Case, Count, Exists, OuterRef, Q, Sum, Value, When

from claims.models import Claim, State
from claims.models.claim import UNDECIDED, ClaimQuerySet
from committee.decisions.models import Decision
from committee.payments.models import Payment


class Stage(models.TextChoices):
    UNCLAIMED = "unclaimed", "Yet to claim"
    LODGED = "lodged", "Lodged"
    EXTENSION_REQUESTED = "extension_requested", "More time for evidence"
    UNDER_REVIEW = "under_review", "Under review"
    AWARDED = "awarded", "Awarded"
    INSTRUCTED = "instructed", "Payment instructed"
    PAID = "paid", "Paid"
    NOTHING = "nothing", "Invalid, or awarded nothing"


@dataclass(frozen=True)
class Tally:
    """`pounds` is what was claimed until there is a decision, and then the award."""

    parties: int = 0
    pounds: Decimal | None = None


def tallies_of(events: Collection[UUID], visible: ClaimQuerySet) -> dict[UUID, dict[Stage, Tally]]:
    claims = visible.filter(event__in=events).order_by()
    # Each /02 states the whole cost to date again, so only the latest adds its pounds.
    later = Claim.objects.filter(state__in=UNDECIDED, position__gt=OuterRef("position"))
    restated = later.filter(party=OuterRef("party"), direction=OuterRef("direction"))
    counts_once = Q(direction=None) | ~Q(Exists(restated))
    undecided = (
        claims.filter(state__in=UNDECIDED)
        .values_list("event", "state")
        .annotate(Count("party", distinct=True), pounds=Sum("amount_claimed", filter=counts_once))
    )
    standing = claims.filter(state__in=[State.DETERMINED, State.INVALID], replaced_by=None)
    decided = (
        Decision.objects.filter(claim__in=standing.values("pk"), outcome__replaced_by=None)
        .annotate(stage=_after_decision())
        .order_by()
        .values_list("claim__event", "stage")
        .annotate(Count("claim__party", distinct=True), Sum("outcome__award"))
    )
    tallies: dict[UUID, dict[Stage, Tally]] = defaultdict(dict)
    for event_id, stage, parties, pounds in [*undecided, *decided]:
        tallies[event_id][Stage(stage)] = Tally(parties, pounds)
    return tallies


def covered(status: Payment.Status) -> Exists:
    """For a query of decisions: whether an instruction in this status takes it in."""
    awards = Payment.awards.through.objects
    return Exists(awards.filter(decision=OuterRef("pk"), payment__status=status))


def _after_decision() -> Case:
    return Case(
        When(Q(outcome__award=None) | Q(outcome__award=0), then=Value(Stage.NOTHING.value)),
        When(covered(Payment.Status.PAID), then=Value(Stage.PAID.value)),
        When(covered(Payment.Status.APPROVED), then=Value(Stage.INSTRUCTED.value)),
        default=Value(Stage.AWARDED.value),
    )
