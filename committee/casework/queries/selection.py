"""The queue's filters, search and sort order."""

import re
from collections.abc import Container
from contextlib import suppress
from dataclasses import dataclass
from typing import Self
from uuid import UUID

from django.db.models import F, OuterRef, Q, Subquery
from django.http import QueryDict
from django.utils import timezone

from claims.models import UNDECIDED, Appeal, Claim, InformationRequest, Outcome, State
from claims.models.claim import ClaimQuerySet
from committee.casework.models import UnreadAnswer, WarningCount
from committee.casework.queries.resolutions import with_open_comparison
from committee.casework.queries.waiting import Whom, waiting_on, waiting_since
from committee.casework.rules.checks import COMPARISONS
from p232site.market.models import BMUnit, Party

STATUSES = {
    "open": "Not yet decided",
    **{state.value: str(state.label) for state in State if state != State.DRAFT},
    State.WITHDRAWN.value: "Withdrawn or replaced",
    "appealed": "Appealed",
    "all": "Any status",
}
NEEDS = {
    "reasons": "Reasons to write",
    "agenda": "On no agenda",
    "warnings": "Has warnings",
    "overdue": "An answer is overdue",
    "unread": "An answer is unread",
    "owner": "No owner",
    "mine": "Mine",
}
SORTS = {
    "claim": "reference",
    "party": "party__name",
    "status": "state",
    "wait": "since",
    "warnings": "warning_count__number",
    "owner": "assignment__owner__name",
    "claimed": "amount_claimed",
    "awarded": "award",
}
_REFERENCE = re.compile(r"[A-Z]{2}-\d{4}-\w{6}")


@dataclass(frozen=True)
class Selection:
    """The queue's filters, read from the query string. An unrecognised value is ignored."""

    text: str
    party: str
    status: str
    waiting: str
    event: UUID | None
    kind: str
    needs: str
    sort: str
    warning: str = ""  # the topic of an open one

    @classmethod
    def of(cls, asked: QueryDict) -> Self:
        def one_of(name: str, known: Container[str]) -> str:
            return value if (value := asked.get(name, "")) in known else ""

        text, party = (asked.get(name, "").strip()[:200] for name in ("q", "party"))
        waiting, event = one_of("waiting", Whom.values), None
        with suppress(ValueError):
            event = UUID(asked.get("event", ""))
        status = one_of("status", STATUSES) or ("all" if text or party or waiting else "open")
        kind, needs = one_of("kind", Claim.Kind.values), one_of("needs", NEEDS)
        sort = one_of("sort", [*SORTS, *(f"-{name}" for name in SORTS)]) or "wait"
        warning = asked.get("warning", "")[:100]
        return cls(text, party, status, waiting, event, kind, needs, sort, warning)

    def among(self, claims: ClaimQuerySet, reader_id: UUID) -> ClaimQuerySet:
        """Filter `claims`, which are all those that the reader may see."""
        if self.warning in COMPARISONS:
            claims = claims.filter(pk__in=with_open_comparison(self.warning, claims))
        elif self.warning:
            topic = f"|{self.warning}|"
            claims = claims.filter(state__in=UNDECIDED, warning_count__topics__contains=topic)
        claims = claims.filter(self._with_status(), self._searched(), self._needing(reader_id))
        if self.event:
            claims = claims.filter(event=self.event)
        if self.kind:
            claims = claims.filter(kind=self.kind)
        return claims.filter(waiting_on(self.waiting)) if self.waiting else claims

    def in_order(self, claims: ClaimQuerySet) -> ClaimQuerySet:
        """Sort the claims, by default longest wait first, and annotate `since` and `award`."""
        only_undecided = self.status in ("open", *UNDECIDED)
        claims = claims.annotate(since=waiting_since(self.waiting, only_undecided=only_undecided))
        awards = Outcome.objects.standing().filter(claim=OuterRef("pk")).values("award")
        claims = claims.annotate(award=Subquery(awards))
        key = F(SORTS[self.sort.removeprefix("-")])
        order = key.desc if self.sort.startswith("-") else key.asc
        # NULLS LAST stops SQLite using its index, so ask for it only when there can be nulls.
        may_be_null = None if self.sort == "wait" and only_undecided else True
        return claims.order_by(order(nulls_last=may_be_null), "lodged_at", "reference")

    def _with_status(self) -> Q:
        if self.status == "open":
            return Q(state__in=UNDECIDED)
        if self.status == "appealed":
            return Q(pk__in=Appeal.objects.pending().values("claim"))
        return Q() if self.status == "all" else Q(state=self.status)

    def _needing(self, reader_id: UUID) -> Q:
        match self.needs:
            case "reasons":
                return lacks_reasons()
            case "agenda":
                return on_no_agenda()
            case "warnings":
                return Q(state__in=UNDECIDED, warning_count__number__gt=0)
            case "overdue":
                asked = InformationRequest.objects.outstanding()
                return Q(pk__in=asked.filter(due_on__lt=timezone.localdate()).values("claim"))
            case "unread":
                return Q(pk__in=UnreadAnswer.objects.values("claim"))
            case "owner":
                return Q(assignment=None)
            case "mine":
                return Q(assignment__owner=reader_id)
        return Q()

    def _searched(self) -> Q:
        if self.party:
            return Q(party__code=self.party)
        if not (code := self.text.upper()):
            return Q()
        if _REFERENCE.fullmatch(code):
            return Q(reference=code)
        units = BMUnit.objects.filter(code=code).values("lead_party")
        parties = Party.objects.called(self.text) | Party.objects.filter(
            Q(code__iexact=self.text) | Q(pk__in=units)
        )
        if party_ids := list(parties.values_list("pk", flat=True)):
            return Q(party__in=party_ids)
        return Q(reference__in=Claim.objects.filter(reference__contains=code).values("reference"))


def kinds_of_warning(visible: ClaimQuerySet) -> list[str]:
    """Return the topics to filter by: those counted on these claims, and the comparisons."""
    counts = WarningCount.objects.filter(
        number__gt=0, claim__in=visible.filter(state__in=UNDECIDED)
    )
    stored = counts.values_list("topics", flat=True).distinct()
    return sorted({*COMPARISONS, *(topic for each in stored for topic in each.split("|") if topic)})


def lacks_reasons() -> Q:
    return Q(state=State.UNDER_REVIEW) & (Q(assessment=None) | Q(assessment__reasons=""))


def due_to_be_heard() -> ClaimQuerySet:
    return Claim.objects.filter(agenda_items__deferred=False, agenda_items__sitting__closed_at=None)


def on_no_agenda() -> Q:
    return Q(state=State.UNDER_REVIEW) & ~Q(pk__in=due_to_be_heard().values("pk"))
