"""Loading the Portal's price file."""

from collections.abc import Iterator

from django.core.management.color import no_style
from django.db import connection
from django.utils import timezone

from benchmarks.floor import bulk_insert
from benchmarks.timing import Result, Work, medians
from benchmarks.world import World
from pricing.reference.actions.loading import load_files
from pricing.reference.models import SystemPrice


def measure(world: World) -> Iterator[Result]:
    file, by = world.price_file, world.secretary
    load = Work(lambda: load_files([file], by=by, now=timezone.now()), prepare=forget_prices)
    works = {
        "floor": bulk_insert(file, columns=4, key=2),
        "no key": bulk_insert(file, columns=4, key=0),
        "load": load,
    }
    seconds = medians(works, rounds=world.size.rounds)
    title = f"Loading {SystemPrice.objects.count():,} prices"
    yield Result(title, seconds["load"], seconds["floor"], 3, work=load)
    yield Result(f"{title}, against a table with no key", seconds["load"], seconds["no key"])


def forget_prices() -> None:
    connection.ops.execute_sql_flush(
        connection.ops.sql_flush(no_style(), [SystemPrice._meta.db_table])
    )
