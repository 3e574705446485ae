"""Each live event as one reader may know it: its deadline, its stages, and what comes next."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Count, Exists, OuterRef, Q
from django.template.defaultfilters import pluralize
from django.urls import reverse

from claims.models import UNDECIDED, InformationRequest, State
from claims.models.claim import ClaimQuerySet
from claims.queries.deadlines import Countdown, Deadlines, deadline_for_all
from committee.casework.queries.selection import lacks_reasons, on_no_agenda
from committee.decisions.models import Decision
from committee.members.queries import events_open_to
from committee.outreach.queries import yet_to_claim
from committee.overview.queries.stages import Stage, Tally, covered, tallies_of
from committee.payments.models import Payment
from p232site.accounts.models import User
from p232site.console.site import Task
from p232site.core.london import london_date
from p232site.market.models import Event

# Undecided and untouched for this long, a claim counts as stuck.
STUCK_DAYS = 28


@dataclass
class Progress:
    event: Event
    countdown: Countdown | None
    tallies: dict[Stage, Tally] = field(default_factory=dict)
    next_steps: list[Task] = field(default_factory=list)
    stuck: list[Task] = field(default_factory=list)

    @property
    def is_open(self) -> bool:
        return not (self.countdown and self.countdown.passed)

    @property
    def rows(self) -> list[tuple[Stage, Tally]]:
        return [(stage, self.tallies[stage]) for stage in Stage if stage in self.tallies]

    @property
    def most_parties(self) -> int:
        return max(tally.parties for tally in self.tallies.values())

    def queue(self, **filters: str) -> str:
        return reverse("console:claims", query={"event": self.event.pk, **filters})


def live_events(reader: User, visible: ClaimQuerySet, now: datetime) -> list[Progress]:
    """Those open for claims, or with one that the reader can see still to decide or pay."""
    claims = visible.filter(event=OuterRef("pk"))
    unpaid = Decision.objects.filter(
        ~covered(Payment.Status.PAID),
        claim=OuterRef("pk"),
        outcome__replaced_by=None,
        outcome__award__gt=0,
    )
    has_work = Exists(claims.filter(Q(state__in=UNDECIDED) | Q(Exists(unpaid))))
    events = events_open_to(reader).exclude(kind=Event.Kind.CIVIL_EMERGENCY)
    deadlines = Deadlines()
    found = {each: progress_of(each, deadlines, now) for each in events.annotate(has_work=has_work)}
    return [progress for event, progress in found.items() if progress.is_open or event.has_work]


def progress_of(event: Event, deadlines: Deadlines, now: datetime) -> Progress:
    return Progress(event, deadlines.countdown(deadline_for_all(event, deadlines), now))


def add_stages(shown: list[Progress], visible: ClaimQuerySet) -> None:
    tallies = tallies_of([each.event.pk for each in shown], visible)
    for each in shown:
        each.tallies |= tallies[each.event.pk]


def add_secretariats_work(shown: list[Progress], visible: ClaimQuerySet, now: datetime) -> None:
    """Only the secretariat learns who has not claimed: from that, a member could tell who has."""
    keys = [each.event.pk for each in shown]
    parties = {
        row["event"]: row
        for row in yet_to_claim(keys, now)
        .values("event")
        .annotate(
            unclaimed=Count("lead_party", distinct=True),
            unreached=Count("lead_party", distinct=True, filter=Q(is_reached=False)),
        )
    }
    overdue = InformationRequest.objects.outstanding().filter(due_on__lt=london_date(now))
    held = Payment.objects.exclude(held_because="")
    idle = Q(state__in=UNDECIDED, state_changed_at__lt=now - timedelta(days=STUCK_DAYS))
    work = {
        row["event"]: row
        for row in visible.filter(event__in=keys)
        .order_by()
        .values("event")
        .annotate(
            to_refer=Count("pk", filter=Q(state=State.LODGED)),
            to_word=Count("pk", filter=lacks_reasons()),
            to_list=Count("pk", filter=on_no_agenda()),
            overdue=Count("pk", filter=Q(pk__in=overdue.values("claim"))),
            held=Count("pk", filter=Q(pk__in=held.values("claim"))),
            idle=Count("pk", filter=idle),
        )
    }
    for each in shown:
        counts: dict[str, Any] = {**parties.get(each.event.pk, {}), **work.get(each.event.pk, {})}
        if unclaimed := counts.get("unclaimed"):
            each.tallies[Stage.UNCLAIMED] = Tally(unclaimed)
        each.next_steps = list(_next_steps(each, counts))
        each.stuck = list(_stuck(each, counts))


def _next_steps(progress: Progress, counts: dict[str, int]) -> Iterator[Task]:
    event, tallies = progress.event, progress.tallies

    def page(name: str) -> str:
        return reverse(f"console:{name}", args=[event.pk])

    if not tallies:
        what = "instructions" if event.is_black_start else "directions"
        yield Task(f"Record the {what}, so that Parties can claim", page(what))
    if progress.is_open and (count := counts.get("unreached")):
        yield Task(f"Reach {_parties(count)} with nobody to sign", page("event_parties"))
    yield from _casework(progress, counts)
    if progress.is_open and (count := counts.get("unclaimed", 0) - counts.get("unreached", 0)):
        yield Task(f"Chase {_parties(count)} yet to claim", page("chase"))


def _casework(progress: Progress, counts: dict[str, int]) -> Iterator[Task]:
    tallies = progress.tallies
    if count := counts.get("to_refer"):
        yield Task(f"Refer {_claims(count)}", progress.queue(status=State.LODGED))
    if count := counts.get("to_word"):
        yield Task(f"Draft reasons for {_claims(count)}", progress.queue(needs="reasons"))
    if count := counts.get("to_list"):
        yield Task(f"Put {_claims(count)} on an agenda", progress.queue(needs="agenda"))
    elif Stage.UNDER_REVIEW in tallies:
        yield Task("Hold the session", reverse("console:sessions"))
    if awarded := tallies.get(Stage.AWARDED):
        yield Task(f"Pay {_parties(awarded.parties)} in a run", reverse("console:runs"))
    if Stage.INSTRUCTED in tallies:
        yield Task("Record the payment when it is made", reverse("console:payment_instructions"))


def _stuck(progress: Progress, counts: dict[str, int]) -> Iterator[Task]:
    if count := counts.get("held"):
        yield Task(f"Payment is held on {_claims(count)}", reverse("console:payment_instructions"))
    if count := counts.get("overdue"):
        yield Task(f"An answer is overdue on {_claims(count)}", progress.queue(needs="overdue"))
    if count := counts.get("idle"):
        yield Task(f"No move in {STUCK_DAYS} days on {_claims(count)}", progress.queue())
    if not progress.is_open and (count := counts.get("unreached")):
        url = reverse("console:event_parties", args=[progress.event.pk])
        yield Task(f"The deadline passed with {_parties(count)} never reached", url)


def _claims(count: int) -> str:
    return f"{count:,} claim{pluralize(count)}"


def _parties(count: int) -> str:
    return f"{count:,} Part{pluralize(count, 'y,ies')}"
