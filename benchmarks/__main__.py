"""Measures each target on SQLite, and on PostgreSQL if DATABASE_URL names a server.

Everything is done in a temporary folder and in databases made for the run.
"""

import argparse
import os
import platform
import sys

from benchmarks.runner import EXTRA_PARTS, PARTS, run_parts
from benchmarks.scratch import in_new_process, scratch_site


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    known = [*PARTS, *EXTRA_PARTS]
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(known)}")
    parser.add_argument("--database", choices=["sqlite", "postgresql"], help="only this one")
    parser.add_argument("--small", action="store_true", help="a trial, on a few records")
    parser.add_argument("--profile", action="store_true", help="say where a miss spends its time")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(known):
        parser.error(f"there is no part called {min(unknown)}; choose from {', '.join(known)}")

    servers = {"sqlite": ""}
    if os.environ.get("DATABASE_URL", "").startswith("postgres"):
        servers["postgresql"] = os.environ["DATABASE_URL"]
    elif options.database == "postgresql":
        parser.error("set DATABASE_URL to a PostgreSQL server on which you may create databases")
    elif not options.database:
        print("PostgreSQL is left out, because DATABASE_URL does not name a server.")
    print(f"Python {platform.python_version()} on {os.cpu_count()} processors.", flush=True)

    parts, misses = options.parts or list(PARTS), 0
    for name in [options.database] if options.database else servers:
        with scratch_site(servers[name]) as environment:
            misses += in_new_process(
                run_parts, parts, options.small, options.profile, environment=environment
            )
    print(f"\nTargets missed: {misses}." if misses else "\nEvery target measured was met.")
    sys.exit(bool(misses))


if __name__ == "__main__":
    main()
