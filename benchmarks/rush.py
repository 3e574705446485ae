"""Deadline day: every Party signs and lodges at once, over HTTP, while the committee reads."""

import os
import statistics
import threading
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import cache
from itertools import cycle, islice

from django.contrib.auth.hashers import check_password
from django.db import connection
from django.urls import reverse

from benchmarks.browser import Browser, lodge
from benchmarks.caseload import caseload_of
from benchmarks.processor_time import seconds_so_far
from benchmarks.servers import serving, wait_until
from benchmarks.timing import Result
from benchmarks.visitor import session_cookie
from benchmarks.world import PASSWORD, World
from claims.models import Claim
from p232site.accounts.models import User
from p232site.audit.models import Entry
from p232site.core.changes import changing

SECONDS_READING = 1  # a member's pause between pages
_MOST_PAGES_READ = 600


@cache
def set_up(world: World) -> list[Claim]:
    caseload_of(world)
    with changing():  # One commit is quicker than thousands.
        drafts = list(world.drafts())
        world.catch_up()
    return drafts


def measure(world: World) -> Iterator[Result]:
    reading = [reverse("console:claims")]
    reading += [reverse("console:claim", args=[c]) for c in caseload_of(world).under_review[:3]]
    world.lodged_in_rush = drafts = set_up(world)
    event, people = drafts[0].event, [*(draft.created_by for draft in drafts), *world.members]
    with changing():
        cookies, errors = [session_cookie(person) for person in people], list[str]()

    floor, hashing = _password_checks([draft.created_by for draft in drafts])
    production = connection.vendor == "postgresql"
    title = "Rush, in production form" if production else "Rush, embedded"
    with serving(world.folder, production=production) as address, ExitStack() as stack:
        browsers = [Browser(address, each, errors) for each in cookies]
        over = threading.Event()
        readers = stack.enter_context(ThreadPoolExecutor(len(world.members)))
        stack.callback(over.set)
        reads = [readers.submit(_read, each, reading, over) for each in browsers[len(drafts) :]]
        before, started = seconds_so_far(world.folder), time.perf_counter()
        with ThreadPoolExecutor(world.size.at_once) as parties:
            lodgings = list(parties.map(lodge, browsers, drafts))
        elapsed, after = time.perf_counter() - started, seconds_so_far(world.folder)
        over.set()
        if world.size.waits_for_receipts:
            wait_until(lambda: not event.claims.lodged().filter(receipt=None).exists(), seconds=900)
        with_receipts = time.perf_counter() - started

    yield Result(
        f"{title}: {len(drafts)} lodge, {world.size.at_once} at a time", elapsed, floor, 2.5
    )
    yield Result(f"{title}: processor time, password checks alone", hashing)
    for part, seconds in after.items():
        yield Result(f"{title}: processor time, {part}", seconds - before[part])
    yield from _spread(f"{title}: signing", [each.seconds for each in lodgings])
    yield from _spread(f"{title}: members' pages", [s for each in reads for s in each.result()])
    if world.size.waits_for_receipts:
        yield Result(f"{title}: until the last receipt", with_receipts)
    yield Result(f"{title}: errors {' '.join(errors[:3])}".strip(), len(errors), target=0, unit="")
    wrong = _not_lodged_once(drafts, with_receipts=world.size.waits_for_receipts)
    yield Result(f"{title}: lost or doubled", wrong, target=0, unit="")
    stamps = dict(event.claims.values_list("pk", "lodged_at"))
    lags = [
        abs(stamp.timestamp() - lodging.sent_at)
        for draft, lodging in zip(drafts, lodgings, strict=True)
        if (stamp := stamps[draft.pk])
    ]
    yield Result(f"{title}: most that a claim's time lags its sending", max(lags), target=1)


def _password_checks(people: Sequence[User]) -> tuple[float, float]:
    """Return the elapsed and processor time to check every password, on all cores at once."""
    started, used = time.perf_counter(), time.process_time()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        if not all(pool.map(lambda person: check_password(PASSWORD, person.password), people)):
            raise RuntimeError("A password did not match.")
    return time.perf_counter() - started, time.process_time() - used


def _read(browser: Browser, paths: Sequence[str], over: threading.Event) -> list[float]:
    seconds = []
    with browser.client:
        for path in islice(cycle(paths), _MOST_PAGES_READ):
            started = time.perf_counter()
            browser.open(path)
            seconds.append(time.perf_counter() - started)
            if over.wait(SECONDS_READING):
                break
    return seconds


def _spread(title: str, seconds: Sequence[float]) -> Iterator[Result]:
    percentiles = statistics.quantiles(seconds, n=100, method="inclusive")
    yield Result(f"{title}, median", statistics.median(seconds))
    yield Result(f"{title}, 99th percentile", percentiles[98])


def _not_lodged_once(drafts: Sequence[Claim], *, with_receipts: bool) -> int:
    """Count the drafts that are not lodged, or lack exactly one lodging and one receipt entry."""
    keys = [str(draft.pk) for draft in drafts]
    actions = ["claim.lodged", "claim.receipt_issued"] if with_receipts else ["claim.lodged"]
    entries = Entry.objects.filter(subject_id__in=keys, action__in=actions)
    counts = Counter(entries.values_list("subject_id", "action"))
    lodged = set(map(str, Claim.objects.lodged().filter(pk__in=keys).values_list("pk", flat=True)))
    return sum(key not in lodged or any(counts[key, a] != 1 for a in actions) for key in keys)
