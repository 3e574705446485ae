"""What is due, and when. The home page, the reminders and the calendar file all read this."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Max, Q, QuerySet
from django.urls import reverse

from claims.models import Claim, InformationRequest, State
from claims.queries.claim_windows import Stage, Window
from claims.queries.deadlines import Deadlines
from claims.queries.draft_deadlines import deadlines_on
from claims.queries.series import others_in_series
from p232site.accounts.models import User


@dataclass(frozen=True)
class Due:
    """Something due on a day. `title` holds no amount, so it is safe in a mail or a calendar."""

    key: str
    title: str
    day: date
    url: str
    party_id: int
    set_at: datetime | None = None
    window: Window | None = None
    request: InformationRequest | None = None

    def recipients(self) -> QuerySet[User]:
        return self.request.recipients() if self.request else User.objects.acting_for(self.party_id)


def claims_due(
    windows: Iterable[Window], claims: QuerySet[Claim], deadlines: Deadlines
) -> Iterator[Due]:
    """Yield each window with a known deadline that no lodged claim in `claims` has met."""
    lodged = defaultdict(list)
    standing = claims.exclude(state__in=[State.DRAFT, State.WITHDRAWN, State.INVALID])
    for *series, stage, costs_to in standing.values_list(
        "event", "party", "direction", "stage", "costs_to"
    ):
        lodged[tuple(series)].append((stage, costs_to))
    url = reverse("claims:home")
    for window in windows:
        day = deadlines.of(window)
        if day and not any(window.is_met_by(*claim) for claim in lodged[window.series]):
            yield Due(window.key, f"Lodge your {window}", day, url, window.party.pk, window=window)


def drafts_due(
    claims: QuerySet[Claim], listed: Iterable[Due], now: datetime, deadlines: Deadlines
) -> Iterator[Due]:
    """Yield the deadlines of drafts that are not already `listed` by `claims_due`.

    A lodged claim hides two: that for amending it, and that for further anticipation costs. An
    interim claim's own is left out, since the final claim can take whatever it misses.
    """
    keys = {due.key for due in listed}
    drafts = claims.filter(Q(direction__isnull=False) | Q(amends__isnull=False), state=State.DRAFT)
    drafts = drafts.select_related("event", "party", "direction", "amends")
    for draft, binding in deadlines_on(drafts, now, deadlines).items():
        for each in binding:
            is_hidden = each.window.stage != Stage.INTERIM and each.window.key not in keys
            if is_hidden and not _is_overtaken(draft):
                costs = " with its new anticipation costs" if each.is_for_anticipation_costs else ""
                key, title = f"{draft}:{each.window.stage}", f"Lodge your draft {draft}{costs}"
                yield Due(key, title, each.day, draft.get_absolute_url(), draft.party_id)


def _is_overtaken(draft: Claim) -> bool:
    """Whether a decision, or a claim lodged on paper, has left the draft with nothing to do."""
    if draft.amends and draft.amends.stands:
        return not draft.amends.can_be_withdrawn
    return others_in_series(draft).live().filter(stage=Window.of(draft).binding.stage).exists()


def material_due(claims: QuerySet[Claim]) -> Iterator[Due]:
    extended = claims.filter(
        state=State.EXTENSION_REQUESTED, extension_requests__granted_until__isnull=False
    )
    rows = extended.values_list("reference", "party").annotate(
        Max("extension_requests__granted_until"), Max("extension_requests__decided_at")
    )
    for reference, party_id, day, granted_at in rows:
        url = reverse("claims:evidence", args=[reference])
        title = f"Supply the evidence for {reference}"
        yield Due(f"{reference}:evidence", title, day, url, party_id, granted_at)


def answers_due(requests: QuerySet[InformationRequest]) -> Iterator[Due]:
    for request in requests.select_related("claim"):
        title = f"Answer the {str(request).lower()} about {request.claim}"
        url, party_id = request.get_absolute_url(), request.claim.party_id
        yield Due(
            str(request.pk), title, request.due_on, url, party_id, request.asked_at, request=request
        )
