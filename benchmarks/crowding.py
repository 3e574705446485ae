"""Time a claimant's page in a flood of the calculators, with a pack, and then in bulk work."""

import statistics
import threading
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from http import HTTPStatus

from django.db import connection
from django.urls import reverse

from benchmarks import bulk_work
from benchmarks.browser import Browser
from benchmarks.caseload import caseload_of
from benchmarks.servers import serving
from benchmarks.timing import Result
from benchmarks.visitor import session_cookie
from benchmarks.world import World
from claims.models import Claim, State
from p232site.files.tables import csv_bytes
from p232site.jobs.models import Job
from pricing.calculators.forms import MOST_ACCEPTANCES, MOST_PERIODS

VISITORS, PACK_CLAIMS = 10, 300
_SECONDS_APART = 0.2
_ESTIMATE = {
    "mechanism": "black-start",
    "avoidable_cost": "100000",
    "no_volume_price": "50",
    "own_tariff": "4100",
    "average_tariff": "4000",
    "start": "1/10/2024 00:00",
    "end": "31/12/2024 00:00",
    "transmission_entry": "500",
    "bid_price": "-50",
    "download": "pdf",
}


set_up = bulk_work.set_up


def measure(world: World) -> Iterator[Result]:
    yield from _in_a_flood(world)
    yield from bulk_work.measure(world)


def _in_a_flood(world: World) -> Iterator[Result]:
    claimant = world.signatories[caseload_of(world).under_review[-1].party_id]
    pack, size = _pack(world)
    cookies, errors = [session_cookie(each) for each in (claimant, world.members[1])], list[str]()
    Job.objects.all().delete()
    with serving(world.folder, production=connection.vendor == "postgresql") as address:
        own, member = (Browser(address, each, errors) for each in cookies)
        quiet = [_visit(own) for _ in range(30)][10:]
        over, crowded = threading.Event(), list[float]()
        with ThreadPoolExecutor(VISITORS + 1) as pool:
            asking = [
                pool.submit(_ask, Browser(address, {}, errors), n, over) for n in range(VISITORS)
            ]
            making = pool.submit(_make, member, pack)
            try:
                while not making.done() or len(crowded) < len(quiet):
                    crowded.append(_visit(own))
            finally:
                over.set()
    answers = sum((each.result() for each in asking), Counter[int]())
    title, usual = "Claimant's page in a crowd", statistics.median(quiet)
    yield Result(f"{title}, median", statistics.median(crowded), usual, 10)
    yield Result(f"{title}, 95th percentile", statistics.quantiles(crowded, n=20)[-1], usual)
    yield Result(f"{title}: visitors served", answers.pop(HTTPStatus.OK, 0), unit="")
    yield Result(
        f"{title}: visitors refused", answers.pop(HTTPStatus.TOO_MANY_REQUESTS, 0), unit=""
    )
    yield Result(f"{title}: errors", answers.total() + len(errors), target=0, unit="")
    yield Result(f"{title}: the pack of {size} claims", making.result())


def _pack(world: World) -> tuple[str, int]:
    claims = Claim.objects.filter(state=State.UNDER_REVIEW, agenda_items=None)[:PACK_CLAIMS]
    return reverse("console:pack", args=[world.sitting_on(claims).pk]), len(claims)


def _visit(browser: Browser) -> float:
    time.sleep(_SECONDS_APART)
    started = time.perf_counter()
    browser.open(reverse("claims:home"))
    return time.perf_counter() - started


def _make(member: Browser, pack: str) -> float:
    started, page = time.perf_counter(), member.client.get(pack, follow_redirects=True)
    while page.status_code == HTTPStatus.ACCEPTED:
        time.sleep(3)
        page = member.client.get(page.url)
    page.raise_for_status()
    return time.perf_counter() - started


def _ask(visitor: Browser, number: int, over: threading.Event) -> Counter[int]:
    """Post a calculator's largest request until `over`, ignoring Retry-After. Tally statuses."""
    url = reverse("calculators:demand_control" if number % 2 else "calculators:disconnection")
    rows = ([1 + row % MOST_PERIODS, 1 + row % 7, row % 300] for row in range(MOST_ACCEPTANCES))
    stack = csv_bytes(["Settlement Period", "Volume", "Price"], rows)
    visitor.open(url)
    form = {"csrfmiddlewaretoken": visitor.client.cookies["csrftoken"], **_ESTIMATE}
    answers = Counter[int]()
    while not over.wait(1):
        files = {"stack": ("stack.csv", stack)} if number % 2 else None
        answers[visitor.client.post(url, data=form, files=files).status_code] += 1
    return answers
