"""Whether the database is fit to use."""

import logging
from functools import cache

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from p232site.core.errors import Refused
from p232site.core.keys import site_keys
from p232site.operations import keys
from p232site.operations.models import Rehearsal

logger = logging.getLogger(__name__)


def is_empty() -> bool:
    return not connection.introspection.table_names()


def _applied_migrations() -> set[tuple[str, str]]:
    return set(MigrationRecorder(connection).applied_migrations())


def is_up_to_date() -> bool:
    return _known_migrations() <= _applied_migrations()


@cache
def _known_migrations() -> frozenset[tuple[str, str]]:
    return frozenset(MigrationLoader(None).disk_migrations)


def migrate() -> None:
    """Run `migrate` even with nothing pending, to install any audit trigger that is missing."""
    require_ours()
    call_command("migrate", verbosity=0, interactive=False)
    keys.record_key(settings.SECRET_KEY)


def require_database(*, may_create: bool = False) -> None:
    """Refuse an empty or outdated database. Never upgrade it, so that a backup can come first."""
    if may_create and is_empty():
        migrate()
        return
    require_tables()
    require_ours()
    if not is_up_to_date():
        raise Refused(f"The database {_name()} is older than this version. Run `p232 migrate`.")


def require_tables() -> None:
    if is_empty():
        raise Refused(
            f"The database {_name()} is not set up. If it is the one you meant, run "
            "`p232 migrate`; if not, set P232_DATA_DIR or DATABASE_URL."
        )


def require_ours() -> None:
    """Refuse a database of a later version or another key. Warn if an earlier key is missing."""
    refuse_newer_database()
    keys.require_key()
    for problem in keys.missing_key_problems(site_keys()):
        logger.warning("%s", problem)


def refuse_newer_database() -> None:
    if unknown := _applied_migrations() - _known_migrations():
        raise Refused(
            f"The database {_name()} is newer than this version, which lacks its migration "
            f"{'.'.join(max(unknown))}. Install the later version, or restore a backup from "
            "before the upgrade."
        )


def refuse_disguised_rehearsal() -> None:
    if Rehearsal.objects.exists() and not settings.P232_REHEARSAL:
        raise Refused(
            "This database holds a rehearsal, whose accounts share one password. "
            "Real claims need a new, empty one."
        )


def prepare_to_serve() -> None:
    """Check the database as a web server or a worker starts, and record a changed key."""
    try:
        require_database()
        refuse_disguised_rehearsal()
    except Refused as refusal:
        logger.critical("%s", refusal)  # the log never gives an exception's own text
        raise
    keys.record_key(settings.SECRET_KEY)
    connection.close()


def _name() -> str:
    return str(connection.settings_dict["NAME"])
