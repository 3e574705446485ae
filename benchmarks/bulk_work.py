"""Time a claimant who opens and signs claims while the secretariat does its largest jobs."""

import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache, partial
from itertools import chain, count
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

from django.db import connection
from django.utils import timezone

from benchmarks import inputs, payment_work
from benchmarks.browser import Browser, lodge
from benchmarks.caseload import caseload_of
from benchmarks.payment_work import Work
from benchmarks.scratch import in_new_process
from benchmarks.servers import serving
from benchmarks.timing import Result, peak_megabytes
from benchmarks.visitor import session_cookie
from benchmarks.world import World
from claims.models import Claim
from committee.decisions.actions.proposals import proposals_for
from committee.sittings.actions import arranging, blocks
from committee.sittings.models import Choice
from p232site.core.bulk import insert_rows
from p232site.core.changes import changing
from p232site.jobs.models import Job
from p232site.market.models import Event
from pricing.reference.actions.loading import load_files
from pricing.reference.models import Load, MeteredVolume
from pricing.reference.readers import Kind

_SECONDS_BETWEEN_OPENINGS = 0.2
_SECONDS_IDLE = _MOST_SECONDS_FOR_THE_WORKER = 6


class _Case(NamedTuple):
    title: str
    set_up: Callable[[], Work]
    openings_to_a_signing: int = 3  # more for a long job, so that the drafts last


class _Visit(NamedTuple):
    kind: str
    sent_at: float
    seconds: float


class _Ready(NamedTuple):
    closing: Work
    in_block: int
    paying: Event
    revising: Work


@cache
def set_up(world: World) -> _Ready:
    caseload_of(world)
    with changing():
        paying, revising = payment_work.awards_to_pay(world), _revising_volumes(world)
        ready = _Ready(*_closing_block(world), paying, revising)
        world.catch_up()
    return ready


def measure(world: World) -> Iterator[Result]:
    closing, in_block, event, revising = set_up(world)
    opened = caseload_of(world).under_review[-1]
    run = f"a run of {event.claims.count()}"
    payments = {
        f"Approving {run}": payment_work.approving_run,
        f"New shares under {run}": payment_work.loading_shares_under_run,
        f"A determination while {run} is held": payment_work.determining_while_held,
        f"Recording {run} paid": payment_work.recording_run_paid,
    }
    cases = [
        _Case(f"Closing a block of {in_block}", lambda: closing, 5),
        *(_Case(title, partial(work, world, event)) for title, work in payments.items()),
        _Case(f"Revising a week of volumes for {world.size.units:,} units", lambda: revising, 10),
    ]
    with serving(world.folder, production=connection.vendor == "postgresql") as address:
        claimants = _Claimants(world, opened, address)
        _, idle, _ = claimants.during(_Case("", lambda: partial(time.sleep, _SECONDS_IDLE)))
        usual = {kind: statistics.median(seconds) for kind, seconds in _by_kind(idle).items()}
        for case in cases:
            yield from _results(case.title, *claimants.during(case), usual)
            title = f"{case.title}: claimants refused {' '.join(claimants.errors[:3])}".strip()
            yield Result(title, len(claimants.errors), target=0, unit="")
            claimants.errors.clear()
    memory = float((world.folder / "megabytes").read_text())
    yield Result(f"{cases[-1].title}: memory", memory, target=500, unit="MB")


def _results(
    title: str, seconds: float, during: list[_Visit], after: list[_Visit], usual: dict[str, float]
) -> Iterator[Result]:
    """Judge the job and what it leaves to the worker apart, so that neither hides the other."""
    yield Result(title, seconds)
    for kind, idle in usual.items():
        spells = [found for each in (during, after) if (found := _by_kind(each).get(kind))]
        worse = max(sorted(each)[len(each) * 19 // 20] for each in spells)
        yield Result(f"{title}: {kind} a claim, 95th percentile", worse, idle, 10)


def _by_kind(visits: list[_Visit]) -> dict[str, list[float]]:
    found: dict[str, list[float]] = {}
    for visit in visits:
        found.setdefault(visit.kind, []).append(visit.seconds)
    return found


class _Claimants:
    """They come at a steady rate, without waiting for each other, so a long stall meets many."""

    def __init__(self, world: World, opened: Claim, address: str) -> None:
        self.world, self.address, self.errors = world, address, list[str]()
        self.page, self.reader = opened.get_absolute_url(), self._browser(opened)
        self.drafts = list[tuple[Browser, Claim]]()
        self._new_drafts = chain.from_iterable(iter(world.drafts, None))

    def during(self, case: _Case) -> tuple[float, list[_Visit], list[_Visit]]:
        """Return the job's time, the visits made during it, and those while the worker follows."""
        with changing():
            while len(self.drafts) < max(self.world.size.at_once, 20):
                self.drafts.append((self._browser(draft := next(self._new_drafts)), draft))
            work = case.set_up()
            Job.objects.all().delete()
        connection.close()
        job, visits = get_context("fork").Process(target=work), list[Future[_Visit]]()
        job.start()
        started = ended = time.monotonic()
        with ThreadPoolExecutor(200) as pool:
            for number in count():
                if number % case.openings_to_a_signing == 0 and self.drafts:
                    visits.append(pool.submit(self._sign, *self.drafts.pop()))
                visits.append(pool.submit(self._open))
                time.sleep(_SECONDS_BETWEEN_OPENINGS)
                if job.is_alive():
                    ended = time.monotonic()
                elif (
                    time.monotonic() > ended + _MOST_SECONDS_FOR_THE_WORKER or not _jobs_are_left()
                ):
                    break
        if job.exitcode:
            raise RuntimeError(f"{case.title} failed: its error is above.")
        made, ended = [each.result() for each in visits], ended + _SECONDS_BETWEEN_OPENINGS
        during = [each for each in made if each.sent_at <= ended]
        return ended - started, during, made[len(during) :]

    def _browser(self, claim: Claim) -> Browser:
        cookie = session_cookie(self.world.signatories[claim.party_id])
        return Browser(self.address, cookie, self.errors)

    def _open(self) -> _Visit:
        sent_at = time.monotonic()
        self.reader.open(self.page)
        return _Visit("opening", sent_at, time.monotonic() - sent_at)

    def _sign(self, browser: Browser, draft: Claim) -> _Visit:
        return _Visit("signing", time.monotonic(), lodge(browser, draft).seconds)


def _jobs_are_left() -> bool:
    """Whether the worker has more to do than the claimants' own receipts and mail."""
    left = Job.objects.filter(state__in=[Job.State.WAITING, Job.State.RUNNING])
    return left.exclude(function__regex=r"\.(receipts|mail)\.").exists()


def _closing_block(world: World) -> tuple[Work, int]:
    """Refer lodged claims, put those with no warning as a block, and have every member vote."""
    waiting = world.lodged_in_rush or list(map(world.lodge, world.drafts()))
    for claim in waiting:
        world.give_reasons(world.refer(claim))
    waiting = list(Claim.objects.filter(pk__in=[claim.pk for claim in waiting]))
    proposals = proposals_for(waiting, world.secretary)
    ready = [claim for claim in waiting if not proposals[claim.pk].objections_to_block]
    if not ready:
        raise RuntimeError(" ".join(proposals[waiting[0].pk].objections_to_block))
    sitting = world.sitting_on(ready)
    present = [member.pk for member in world.members]
    arranging.record_attendance(sitting_id=sitting.pk, present_ids=present, **world.as_secretary())
    seen = {claim.reference: proposals[claim.pk].fingerprint for claim in ready}
    block, put = blocks.put_block(sitting_id=sitting.pk, fingerprints=seen, **world.as_secretary())
    for member in world.members:
        blocks.vote_on_block(block_id=block.pk, choice=Choice.FOR, by=member, now=timezone.now())

    def close() -> None:
        if skipped := blocks.close_block(block_id=block.pk, **world.as_secretary()).why_skipped:
            raise RuntimeError(skipped[0])

    return close, len(put.done)


def _revising_volumes(world: World) -> Work:
    """Store a week's volumes directly, and return the loading of a later run's."""
    counts = {"added": 0, "revised": 0, "indicative": False, "loaded_at": timezone.now()}
    load = Load.objects.create(kind=Kind.METERED_VOLUMES, name="Earlier volumes", **counts)
    rows = ((*place, 0, "II", load.pk) for place in inputs.week_of(world.size.units))
    insert_rows(MeteredVolume, ["bm_unit", "day", "period", "volume", "run", "load_id"], rows)
    file = inputs.write_volumes(world.folder / "week.csv", world.size.units)
    return partial(in_new_process, _load, file)


def _load(file: Path) -> None:
    load_files([file], by=None, now=timezone.now())
    file.with_name("megabytes").write_text(str(peak_megabytes()))
