"""Issuing a notice, with the whole schedule inside it."""

from collections.abc import Iterator
from functools import partial

from benchmarks.caseload import caseload_of
from benchmarks.timing import Result, Work, medians
from benchmarks.world import LONG_EVENT_PERIODS, World
from claims.models import Outcome
from committee.decisions.actions.notices import issue_notice


def measure(world: World) -> Iterator[Result]:
    caseload_of(world)
    units = world.size.large_schedule_units
    works = {each: _issuing(world, each) for each in (1, units)}
    seconds = medians(works, rounds=world.size.rounds)
    title = f"Notice: {units * LONG_EVENT_PERIODS:,} lines against {LONG_EVENT_PERIODS}"
    yield Result(title, seconds[units], seconds[1], 10, work=works[units])


def _issuing(world: World, units: int) -> Work:
    claim = world.assess(world.lodge(world.complete(world.long_claim(units=units))))
    decision = world.determine(claim)
    outcome = Outcome.objects.filter(pk=decision.outcome_id)
    unissue = partial(outcome.update, issued_at=None, notice=None)
    return Work(partial(issue_notice, decision.pk), prepare=unissue)
