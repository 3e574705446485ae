"""Each live event's deadline, stages and next steps, limited to what one reader may see."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from urllib.parse import urlencode

from django.db.models import Count, Q
from django.template.defaultfilters import pluralize
from django.urls import reverse

from claims.models import UNDECIDED, InformationRequest
from claims.models.claim import ClaimQuerySet
from claims.queries.deadlines import Countdown, Deadlines, deadline_for_all
from committee.casework.queries.selection import lacks_reasons, on_no_agenda
from committee.casework.queries.waiting import Whom, ready_for, waiting_on
from committee.members.models import Referral, events_open_to
from committee.members.queries import committees_of
from committee.outreach.queries import yet_to_claim
from committee.overview.queries.stages import Stage, Tally, standing_of, unfinished
from committee.payments.models import Payment, Shares
from p232site.accounts.models import User
from p232site.console.site import Task
from p232site.core.london import london_date
from p232site.market.models import Event
from pricing.reference.queries.volumes import events_with_metered_volumes

# An undecided claim counts as stuck once its state has not changed for this many days.
STUCK_DAYS = 28

_WORK = {
    "to_refer": waiting_on(Whom.SECRETARIAT),
    "to_word": lacks_reasons(),
    "to_list": on_no_agenda(),
    "held": Q(pk__in=Payment.objects.exclude(held_because="").values("claim")),
}


@dataclass
class Progress:
    event: Event
    countdown: Countdown | None
    tallies: dict[Stage, Tally] = field(default_factory=dict)
    next_steps: list[Task] = field(default_factory=list)
    stuck: list[Task] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)

    @property
    def is_open(self) -> bool:
        return not (self.countdown and self.countdown.passed)

    @property
    def rows(self) -> list[tuple[Stage, Tally]]:
        return [(stage, self.tallies[stage]) for stage in Stage if stage in self.tallies]

    @property
    def most_parties(self) -> int:
        return max(tally.parties for tally in self.tallies.values())

    @cached_property
    def _own_queue(self) -> str:
        return reverse("console:claims", query={"event": self.event.pk})

    def queue(self, **filters: str) -> str:
        return f"{self._own_queue}&{urlencode(filters)}".removesuffix("&")


def live_events(reader: User, visible: ClaimQuerySet, now: datetime) -> list[Progress]:
    """Return the events open for claims, or with a visible claim still to decide or pay."""
    deadlines = Deadlines()
    events = events_open_to(reader).exclude(kind=Event.Kind.CIVIL_EMERGENCY)
    found = [progress_of(event, deadlines, now) for event in events]
    closed = [each.event.pk for each in found if not each.is_open]
    in_hand = unfinished(closed, visible) if closed else ()
    return [each for each in found if each.is_open or each.event.pk in in_hand]


def progress_of(event: Event, deadlines: Deadlines, now: datetime) -> Progress:
    return Progress(event, deadlines.countdown(deadline_for_all(event, deadlines), now))


def fill_in_for_member(
    shown: list[Progress], visible: ClaimQuerySet, member: User, now: datetime
) -> None:
    theirs = Referral.objects.deciding().filter(committee__in=committees_of(member, now))
    counted = {"to_review": Q(state__in=UNDECIDED) & ready_for(theirs)}
    standings = standing_of([each.event.pk for each in shown], visible, counted)
    for each in shown:
        each.tallies = standings[each.event.pk].tallies
        if count := standings[each.event.pk].counts["to_review"]:
            each.next_steps = [Task(f"Review {_claims(count)}", each.queue(waiting=Whom.COMMITTEE))]


def fill_in_for_secretariat(shown: list[Progress], visible: ClaimQuerySet, now: datetime) -> None:
    """Add tallies and tasks, with who has not claimed. From that a member could tell who has."""
    keys = [each.event.pk for each in shown]
    standings = standing_of(keys, visible, _secretariats_work(now))
    by_event = yet_to_claim(keys, now).values_list("event")
    for key, unclaimed, unreached in by_event.annotate(
        unclaimed=Count("lead_party", distinct=True),
        unreached=Count("lead_party", distinct=True, filter=Q(is_reached=False)),
    ):
        standings[key].tallies[Stage.UNCLAIMED] = Tally(unclaimed)
        standings[key].counts.update(unclaimed=unclaimed, unreached=unreached)
    metered = events_with_metered_volumes([each.event for each in shown], now)
    shares = Shares.objects.uploaded().filter(event__in=keys)
    shared = set(shares.values_list("event", "first_day"))
    for each in shown:
        each.tallies, counts = standings[each.event.pk].tallies, standings[each.event.pk].counts
        counts["lacks_volumes"] = each.event.pk not in metered
        counts["lacks_shares"] = (each.event.pk, each.event.first_day) not in shared
        each.counts = counts
        each.next_steps = list(_next_steps(each, counts))
        each.stuck = list(_stuck(each, counts))


def _secretariats_work(now: datetime) -> dict[str, Q]:
    overdue = InformationRequest.objects.outstanding().filter(due_on__lt=london_date(now))
    return _WORK | {
        "overdue": Q(pk__in=overdue.values("claim")),
        "idle": Q(state__in=UNDECIDED, state_changed_at__lt=now - timedelta(days=STUCK_DAYS)),
    }


def _next_steps(progress: Progress, counts: dict[str, int]) -> Iterator[Task]:
    event, tallies = progress.event, progress.tallies

    def page(name: str) -> str:
        return reverse(f"console:{name}", args=[event.pk])

    if not tallies:
        what = "instructions" if event.is_black_start else "directions"
        yield Task(f"Record the {what}, so that Parties can claim", page(what))
    if progress.is_open and (count := counts.get("unreached")):
        yield Task(f"Reach {_parties(count)} with nobody to sign", page("event_parties"))
    more_to_decide = progress.is_open or not tallies.keys().isdisjoint(UNDECIDED)
    if more_to_decide and counts["lacks_volumes"]:
        yield Task("Load the metered volumes, to check claims against", page("event_volumes"))
    if (more_to_decide or Stage.AWARDED in tallies) and counts["lacks_shares"]:
        yield Task("Load the shares, which say who pays", page("settlement_data"))
    yield from _casework(progress, counts)
    if progress.is_open and (count := counts.get("unclaimed", 0) - counts.get("unreached", 0)):
        yield Task(f"Chase {_parties(count)} yet to claim", page("chase"))


def _casework(progress: Progress, counts: dict[str, int]) -> Iterator[Task]:
    tallies = progress.tallies
    if count := counts.get("to_refer"):
        yield Task(f"Refer {_claims(count)}", progress.queue(waiting=Whom.SECRETARIAT))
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
