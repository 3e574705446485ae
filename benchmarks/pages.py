"""The busiest pages: against an empty one, with ten times the claims, and with a long schedule."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import cache, partial
from typing import Any
from urllib.parse import urlencode

from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.test import override_settings
from django.urls import reverse

from benchmarks.caseload import USUAL_EVENTS, Caseload, caseload_of
from benchmarks.scratch import scratch_database
from benchmarks.timing import Result, Work, medians
from benchmarks.visitor import Visitor
from benchmarks.world import LONG_EVENT_PERIODS, World
from claims.models import Claim
from p232site.accounts.models import User

BARE = "/bare/"
_CONSOLE = ("Overview", "Queue", "Review page")

Page = tuple[User, str]


set_up = caseload_of


def measure(world: World) -> Iterator[Result]:
    caseload, visitor = caseload_of(world), cache(Visitor)
    pages = _pages(world, caseload)
    bare = [(person, BARE) for person, _ in pages.values()]

    def visit(database: BaseDatabaseWrapper, page: Page) -> Work:
        person, address = page
        send = partial(visitor(person).send, visitor(person).get(address))
        return Work(send, prepare=partial(_use, database))

    def timed(*visits: tuple[BaseDatabaseWrapper, Page]) -> dict[Any, float]:
        return medians({each: visit(*each) for each in visits}, rounds=7 * world.size.rounds)

    for person, _ in bare:
        visitor(person)  # Sign in before the database is copied, so that both have the session.
    usual, few = connections[DEFAULT_DB_ALIAS], Claim.objects.count()
    with override_settings(ROOT_URLCONF="benchmarks.urls"):
        with _copy_of_database(world) as grown:
            caseload.add_events(9 * USUAL_EVENTS)
            many = Claim.objects.count()
            both = [(database, page) for database in (usual, grown) for page in pages.values()]
            seconds = timed(*((usual, page) for page in bare), *both)
            for title, page in pages.items():
                floor = seconds[usual, (page[0], BARE)]
                target: float = 8 if title.startswith(_CONSOLE) else 5
                yield Result(title, seconds[usual, page], floor, target, work=visit(usual, page))
            for title, page in pages.items():
                figures = seconds[grown, page], seconds[usual, page]
                target = 2 if title.startswith(_CONSOLE) else 1.5
                title = f"{title}: {many:,} claims against {few:,}"
                yield Result(title, *figures, target, work=visit(grown, page))

        units = world.size.large_schedule_units
        short, long = (_pages_of(world, _under_review(world, each)) for each in (1, units))
        seconds = timed(*((usual, page) for page in [*short.values(), *long.values()]))
        for title, page in long.items():
            figures = seconds[usual, page], seconds[usual, short[title]]
            title = f"{title}: {units * LONG_EVENT_PERIODS:,} lines against {LONG_EVENT_PERIODS}"
            yield Result(title, *figures, 2, work=visit(usual, page))


def _pages(world: World, caseload: Caseload) -> dict[str, Page]:
    claim, draft = caseload.under_review[-1], caseload.drafts[-1]
    signatory, member = world.signatories[claim.party_id], world.members[1]
    queue = reverse("console:claims")
    return {
        "Party home": (signatory, reverse("claims:home")),
        "Claim page, draft": (world.signatories[draft.party_id], draft.get_absolute_url()),
        **_pages_of(world, claim),
        "Overview, secretariat": (world.secretary, reverse("console:index")),
        "Overview, member": (member, reverse("console:index")),
        "Queue, secretariat": (world.secretary, queue),
        "Queue, member": (member, queue),
        "Search by name": (world.secretary, f"{queue}?{urlencode({'q': claim.party.name})}"),
        "Search by reference": (member, f"{queue}?{urlencode({'q': claim.reference})}"),
        "Totals": (signatory, reverse("totals:index")),
    }


def _pages_of(world: World, claim: Claim) -> dict[str, Page]:
    review = reverse("console:claim", args=[claim.reference])
    return {
        "Claim page, lodged": (world.signatories[claim.party_id], claim.get_absolute_url()),
        "Review page, secretariat": (world.secretary, review),
        "Review page, member": (world.members[1], review),
    }


def _under_review(world: World, units: int) -> Claim:
    return world.assess(world.lodge(world.complete(world.long_claim(units=units))))


def _use(database: BaseDatabaseWrapper) -> None:
    connections[DEFAULT_DB_ALIAS] = database


@contextmanager
def _copy_of_database(world: World) -> Iterator[BaseDatabaseWrapper]:
    """Switch to a copy of the database, so that two sizes can be timed in turn in one run."""
    original, copy = connections[DEFAULT_DB_ALIAS], connection.copy()
    with ExitStack() as stack:
        if connection.vendor == "sqlite":
            name = str(world.folder / "grown.sqlite3")
            with closing(sqlite3.connect(name)) as target:
                connection.ensure_connection()
                connection.connection.backup(target)
        else:
            connection.close()
            made = scratch_database(os.environ["DATABASE_URL"], connection.settings_dict["NAME"])
            name = stack.enter_context(made)
        copy.settings_dict["NAME"] = name
        stack.callback(_use, original)
        _use(stack.enter_context(closing(copy)))
        yield copy
