"""The `p232` command, which runs a management command with only as much of Django as it needs."""

import io
import os
import sys
from enum import Enum, auto
from typing import NamedTuple

from p232site.core.collector import collect_rarely


class Needs(Enum):
    NOTHING = auto()  # no apps, no database and no data directory
    OWN_SET_UP = auto()  # chooses the settings, then starts Django itself
    ANY_DATABASE = auto()  # an empty database is migrated first
    DATABASE_IN_USE = auto()
    SETTINGS = auto()  # any database that is there must fit this version and its key
    OWN_CHECKS = auto()  # looks at the database itself


class Listed(NamedTuple):
    summary: str
    needs: Needs = Needs.NOTHING
    app: str = "pricing"


SECTIONS = {
    "Run the service": {
        "demo": Listed("Serve a rehearsal with fictional Parties", Needs.OWN_SET_UP, "committee"),
        "serve": Listed("Serve real claims", Needs.OWN_SET_UP, "p232site.operations"),
    },
    "Look after it": {
        "import_data": Listed("Load prices, BM Units and other public data", Needs.ANY_DATABASE),
        "fetch_data": Listed("Fetch public data from Elexon's Insights API", Needs.ANY_DATABASE),
        "create_administrator": Listed("Invite the first administrator", Needs.ANY_DATABASE),
        "reset_second_factor": Listed("Let someone replace a lost one", Needs.DATABASE_IN_USE),
        "verify_audit": Listed("Check the audit record and every file", Needs.DATABASE_IN_USE),
        "backup": Listed("Copy the database, files and keys to one file", Needs.OWN_CHECKS),
        "restore": Listed("Rebuild a site from its backup, and verify it", Needs.OWN_CHECKS),
        "accept_key": Listed("Go on after losing the secret key", Needs.OWN_CHECKS),
        "recompute": Listed("Check every award and payment again", Needs.DATABASE_IN_USE),
        "migrate": Listed("Set up the database, or bring it up to date", Needs.SETTINGS),
    },
    "Calculate, with no database": {
        "single_price": Listed("The Single Imbalance Price, from files of system prices"),
        "volumes": Listed("Each unit's metered, notified and compensation volumes"),
        "deadline": Listed("The day on which claims close", app="claims"),
        "compensation": Listed("A claim's net amount and its interest"),
        "reallocate": Listed("Each Party's share of the cost"),
        "disconnection": Listed("What a generator is owed for losing access to the grid"),
        "demand_control": Listed("The imbalance price under demand control"),
    },
}
COMMANDS = {name: listed for section in SECTIONS.values() for name, listed in section.items()}


def main() -> None:
    collect_rarely()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may have no £
    match sys.argv[1:]:
        case [] | ["help" | "--help" | "-h"]:
            sys.stdout.write(overview())
        case ["version" | "--version"]:
            from importlib.metadata import version

            sys.stdout.write(f"p232 {version('p232')}\n")
        case ["help", name] if not name.startswith("-"):
            _run_reporting_errors(name, ["--help"])
        case [name, *arguments]:
            _run_reporting_errors(name, arguments)


def overview() -> str:
    lines = ["usage: p232 COMMAND [options]", ""]
    lines += ["Compensation claims under the Balancing and Settlement Code.", ""]
    for title, section in SECTIONS.items():
        rows = [f"  {name:<22}{listed.summary}" for name, listed in section.items()]
        lines += [f"{title}:", *rows, ""]
    lines += ["`p232 COMMAND --help` gives a command's options."]
    lines += ["`p232 help --commands` lists Django's own commands too.", ""]
    return "\n".join(lines)


def _run_reporting_errors(name: str, arguments: list[str]) -> None:
    from django.core.exceptions import ImproperlyConfigured
    from django.db.utils import OperationalError

    from p232site.core.errors import Refused

    try:
        _run(name, arguments)
        sys.stdout.flush()
    except (ImproperlyConfigured, Refused) as error:
        sys.exit(str(error))
    except OperationalError as error:
        sys.exit(f"The database cannot be used: {str(error).strip()}")
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would complain again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)


def _run(name: str, arguments: list[str]) -> None:
    from django.conf import settings
    from django.core.management import execute_from_command_line, load_command_class

    from p232site.operations.processes.start_up import start_django

    argv = ["p232", name, *arguments]
    listed = COMMANDS.get(name, Listed("One of Django's own", Needs.SETTINGS))
    if listed.needs is Needs.NOTHING:
        settings.configure(TIME_ZONE="Europe/London", USE_I18N=False)
    if listed.needs in (Needs.NOTHING, Needs.OWN_SET_UP):
        load_command_class(listed.app, name).run_from_argv(argv)
        return
    start_django()
    if name == "help" or {"-h", "--help"} & set(arguments):
        execute_from_command_line(argv)
        return
    _check_database(listed.needs)
    execute_from_command_line(argv)
    if name == "migrate":
        from p232site.operations.keys import record_key

        record_key(settings.SECRET_KEY)


def _check_database(needs: Needs) -> None:
    from django.db import OperationalError, connection

    from p232site.operations.processes import database

    if needs is Needs.SETTINGS:
        try:
            connection.ensure_connection()
        except OperationalError:
            return  # some of Django's commands need no database, and the rest will say so
        database.require_ours()
    elif needs is not Needs.OWN_CHECKS:
        database.require_database(may_create=needs is Needs.ANY_DATABASE)
