"""Whom each claim is waiting on, for what, and since when."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, Protocol
from uuid import UUID

from django.db import models
from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.expressions import BaseExpression
from django.db.models.functions import Coalesce
from django.template.defaultfilters import pluralize

from claims.models import (
    UNDECIDED,
    Addressee,
    Appeal,
    ExtensionRequest,
    InformationRequest,
    State,
)
from committee.members.models import Committee, Referral
from p232site.core.london import london_date


class Whom(models.TextChoices):
    SECRETARIAT = "secretariat", "Secretariat"
    COMMITTEE = "committee", "Committee"
    ADVISER = "adviser", "Expert or sub-committee"
    PARTY = "party", "Lead Party"
    SYSTEM_OPERATOR = "system_operator", "System Operator"
    DISTRIBUTOR = "distributor", "Distributor"


class Waiting(Protocol):
    """A claim, or a query row that has these of its fields."""

    pk: Any
    state: Any
    state_changed_at: Any


@dataclass(frozen=True)
class Wait:
    whom: str
    what: str
    days: int
    overdue: bool = False

    @property
    def how_long(self) -> str:
        return f"for {self.days:,} day{pluralize(self.days)}" if self.days > 0 else "since today"


def waiting_on(whom: str) -> Q:
    """Return a filter for the claims that are waiting on `whom`, as `waits_of` reports them."""
    match whom:
        case Whom.SECRETARIAT:
            return Q(state__in=UNDECIDED) & ~_among(Referral.objects.deciding())
        case Whom.COMMITTEE:
            return ready_for(Referral.objects.deciding()) | _named_in(Appeal.objects.pending())
        case Whom.ADVISER:
            return Q(state__in=UNDECIDED) & _named_in(advice_awaited())
    asked = _named_in(InformationRequest.objects.outstanding().filter(addressee=whom))
    if whom == Whom.PARTY:
        return asked | Q(state=State.EXTENSION_REQUESTED) & ~_named_in(_pending_extensions())
    return asked


def ready_for(referrals: QuerySet[Referral]) -> Q:
    """Return a filter for claims in `referrals` that are ready for a decision or want more time."""
    held_up = _named_in(advice_awaited()) | _named_in(InformationRequest.objects.outstanding())
    ready = Q(state=State.UNDER_REVIEW) & ~held_up | _named_in(_pending_extensions())
    return ready & _among(referrals)


def _among(referrals: QuerySet[Referral]) -> Q:
    return Q(Exists(referrals.filter(claim=OuterRef("pk"))))


def _named_in(few: QuerySet[Any]) -> Q:
    return Q(pk__in=few.values("claim"))


def waiting_since(whom: str, *, only_undecided: bool) -> F | BaseExpression:
    """Return an expression for when each claim began to wait on `whom`, or for its next step."""
    in_its_state = F("state_changed_at")
    if whom in Addressee.values:
        asked = InformationRequest.objects.outstanding().filter(addressee=whom)
        return Coalesce(_earliest(asked, "asked_at"), in_its_state)
    if whom == Whom.ADVISER:
        return _earliest(advice_awaited(), "referred_at")
    if only_undecided:
        return in_its_state
    appealed = _earliest(Appeal.objects.pending(), "made_at")
    return Case(When(state__in=UNDECIDED, then=in_its_state), default=appealed)


def _earliest(records: QuerySet[Any], moment: str) -> Subquery:
    return Subquery(records.filter(claim=OuterRef("pk")).order_by(moment).values(moment)[:1])


def waits_of(claims: Collection[Waiting], now: datetime) -> dict[UUID, list[Wait]]:
    """Return what each claim is waiting for, in a fixed number of queries."""
    today = london_date(now)
    waits: dict[UUID, list[Wait]] = defaultdict(list)

    def add(claim_id: UUID, whom: str, what: str, since: datetime, due: date | None = None) -> None:
        days = (today - london_date(since)).days
        waits[claim_id].append(Wait(whom, what, days, overdue=bool(due and due < today)))

    undecided = {claim.pk: claim for claim in claims if claim.state in UNDECIDED}
    requests = InformationRequest.objects.outstanding().filter(claim__in=[c.pk for c in claims])
    for claim_id, addressee, at, due in requests.values_list(
        "claim", "addressee", "asked_at", "due_on"
    ):
        add(claim_id, Addressee(addressee).label, "to answer a request", at, due)
    committees = {}
    for claim_id, name, at, decides in _referrals(undecided):
        if decides:
            committees[claim_id] = name
        else:
            add(claim_id, name, "to advise", at)
    extending = [pk for pk, claim in undecided.items() if claim.state == State.EXTENSION_REQUESTED]
    time_wanted = extending and set(
        _pending_extensions().filter(claim__in=extending).values_list("claim", flat=True)
    )
    for pk, claim in undecided.items():
        for whom, what in _next_steps(claim, committees.get(pk), pk in time_wanted, pk in waits):
            add(pk, whom, what, claim.state_changed_at)
    if decided := [claim.pk for claim in claims if claim.pk not in undecided]:
        appeals = Appeal.objects.pending().filter(claim__in=decided)
        for claim_id, at in appeals.values_list("claim", "made_at"):
            add(claim_id, Whom.COMMITTEE.label, "to hear an appeal", at)
    return waits


def _next_steps(
    claim: Waiting, committee: str | None, wants_time: bool, held_up: bool
) -> Iterator[tuple[str, str]]:
    if committee is None:
        yield Whom.SECRETARIAT.label, "to check and refer"
    elif wants_time:
        yield committee, "to decide on more time"
    elif claim.state == State.UNDER_REVIEW and not held_up:
        yield committee, "to decide"
    if claim.state == State.EXTENSION_REQUESTED and not wants_time:
        yield Whom.PARTY.label, "to send its evidence"


def _referrals(claim_ids: Collection[UUID]) -> Iterator[tuple[UUID, str, datetime, bool]]:
    """Yield each pending referral's claim, recipient's name, time and whether they decide it."""
    referrals = Referral.objects.live().filter(claim__in=claim_ids, advice=None)
    for claim_id, expert, committee, parent, at in referrals.values_list(
        "claim", "expert__name", "committee__name", "committee__parent", "referred_at"
    ):
        yield claim_id, expert or committee, at, not (expert or parent)


def advice_awaited() -> QuerySet[Referral]:
    advisers = Q(committee=None) | Q(committee__in=Committee.objects.filter(parent__isnull=False))
    return Referral.objects.live().filter(advisers, advice=None)


def _pending_extensions() -> QuerySet[ExtensionRequest]:
    return ExtensionRequest.objects.pending().exclude(claim=None)
