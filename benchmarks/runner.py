"""Runs the chosen parts against one database, and prints a row for each result."""

import os
from collections.abc import Sequence
from importlib import import_module

from django.core.management import call_command
from django.db import connection

from benchmarks.timing import profile_of

# Each is a module with a `measure(world)`.
PARTS = ("single_price", "file_loading", "pages", "schedules", "notices", "crowding", "rush")
EXTRA_PARTS = ("file_growth",)


def run_parts(parts: Sequence[str], small: bool, profile: bool) -> int:
    """Run and print each part, and return how many targets were missed."""
    from benchmarks.world import SMALL, USUAL, World  # its models need Django to have started

    call_command("migrate", verbosity=0)
    world, misses = World(SMALL if small else USUAL), []
    version = ".".join(map(str, connection.get_database_version()))
    print(f"\n## {connection.display_name} {version}\n\nPrices are from {world.price_file.name}.")
    print("\n| Work | Measured | Against | Ratio | Target | |\n|---|---|---|---|---|---|")
    for part in parts:
        for result in import_module(f"benchmarks.{part}").measure(world):
            print(result, flush=True)
            if result.missed:
                misses.append(profile_of(result) if profile else "")
    print(f"{''.join(misses)}\nLoad average at the end: {os.getloadavg()[0]:.1f}.", flush=True)
    return len(misses)
