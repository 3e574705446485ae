"""Measures each target on SQLite, and on PostgreSQL if DATABASE_URL names a server.

Everything is done in a temporary folder and in databases made for the run.
"""

import argparse
import os
import platform
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from multiprocessing import Manager
from threading import BrokenBarrierError

from benchmarks.inputs import PORTAL_FILE
from benchmarks.runner import EXTRA_PARTS, PARTS, Turns, run_parts
from benchmarks.scratch import in_new_process, scratch_site


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    known = [*PARTS, *EXTRA_PARTS]
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(known)}")
    parser.add_argument("--database", choices=["sqlite", "postgresql"], help="only this one")
    parser.add_argument("--small", action="store_true", help="a trial, on a few records")
    parser.add_argument("--brief", action="store_true", help="do not wait for the rush's receipts")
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
    print(f"Python {platform.python_version()} on {os.cpu_count()} processors.")
    print(
        f"Prices are from {PORTAL_FILE.name if PORTAL_FILE.exists() else 'a generator'}.",
        flush=True,
    )

    urls = [servers[options.database]] if options.database else list(servers.values())
    chosen = options.parts or list(PARTS), options.small, options.brief, options.profile
    with Manager() as shared, ThreadPoolExecutor() as runs:
        turns = Turns(shared.Barrier(len(urls)), shared.Lock())
        misses = sum(runs.map(partial(_run, chosen, turns), urls))
    print(f"\nLoad average at the end: {os.getloadavg()[0]:.1f}.")
    print(f"\nTargets missed: {misses}." if misses else "\nEvery target measured was met.")
    sys.exit(bool(misses))


def _run(chosen: tuple[object, ...], turns: Turns, url: str) -> int:
    try:
        with scratch_site(url) as environment:
            return in_new_process(run_parts, *chosen, turns, environment=environment)
    except BrokenBarrierError:
        return 0  # The other database's run failed, and its error is the one to show.
    except BaseException:
        turns.all_ready.abort()
        raise


if __name__ == "__main__":
    main()
