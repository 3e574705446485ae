"""Uploading a long schedule: its preview, then the request that checks, prices and stores it."""

from collections.abc import Iterator
from http import HTTPStatus
from pathlib import Path
from typing import Any

from django.urls import reverse
from django.utils import timezone

from benchmarks.caseload import caseload_of
from benchmarks.floor import bulk_insert
from benchmarks.scratch import in_new_process
from benchmarks.timing import Result, Work, medians, peak_megabytes
from benchmarks.visitor import Visitor
from benchmarks.world import LONG_EVENT_PERIODS, World
from claims.actions.schedule import save_schedule
from claims.models import Claim


def measure(world: World) -> Iterator[Result]:
    caseload_of(world)
    units = world.size.large_schedule_units
    long, longer = (_upload_for(world, each) for each in (units, 10 * units))
    lines, upload = f"{long.lines:,} lines", long.work()
    works = {
        "floor": bulk_insert(long.file, columns=10, key=3),
        "no key": bulk_insert(long.file, columns=10, key=0),
        "preview": long.preview(),
        "upload": upload,
        "ten times": longer.work(),
    }
    seconds = medians(works, rounds=min(world.size.rounds, 3))
    # Nothing can be saved without its preview, so the claimant waits for both.
    title, both = f"Previewing and saving {lines}", seconds["preview"] + seconds["upload"]
    yield Result(title, both, seconds["floor"], 5, work=upload)
    yield Result(f"{title}, against a table with no key", both, seconds["no key"])
    yield Result(f"{title}: memory", in_new_process(long.peak_memory), target=300, unit="MB")
    title = f"Saving {longer.lines:,} lines against {long.lines:,}"
    yield Result(title, seconds["ten times"], seconds["upload"], 12, work=works["ten times"])
    for each in (long, longer):
        each.check()


class Upload:
    def __init__(self, claim: Claim, file: Path, lines: int) -> None:
        self.claim_id, self.person, self.file, self.lines = claim.pk, claim.created_by, file, lines
        self.address = reverse("schedules:upload", args=[claim.reference])

    def preview(self) -> Work:
        visitor, request = Visitor(self.person), dict[str, Any]()
        return Work(
            lambda: visitor.send(request), prepare=lambda: request.update(self._start(visitor))
        )

    def work(self) -> Work:
        visitor, request = Visitor(self.person), dict[str, Any]()

        def start_again() -> None:
            request.update(visitor.confirm(self.address, visitor.send(self._start(visitor))))

        return Work(lambda: visitor.send(request, HTTPStatus.FOUND), prepare=start_again)

    def _start(self, visitor: Visitor) -> dict[str, Any]:
        save_schedule(claim_id=self.claim_id, lines=[], by=self.person, now=timezone.now())
        return visitor.upload(self.address, self.file.read_bytes())

    def peak_memory(self) -> float:
        self.work().seconds()
        return peak_megabytes()

    def check(self) -> None:
        if not Claim.objects.filter(pk=self.claim_id, schedule__line_count=self.lines).exists():
            raise RuntimeError(f"{self.file.name} was not stored whole.")


def _upload_for(world: World, units: int) -> Upload:
    claim, file = world.long_claim(units=units), world.folder / f"schedule-{units}.csv"
    file.write_bytes(world.schedule_file(claim))
    return Upload(claim, file, units * LONG_EVENT_PERIODS)
