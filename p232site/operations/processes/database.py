"""Whether the database is fit to use."""

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from p232site.core.errors import Refused
from p232site.operations.models import Rehearsal


def is_empty() -> bool:
    return not connection.introspection.table_names()


def is_up_to_date() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def migrate() -> None:
    """Run `migrate` even with nothing pending, to install any audit trigger that is missing."""
    call_command("migrate", verbosity=0, interactive=False)


def require_database(*, may_create: bool = False) -> None:
    """Refuse an empty or outdated database. Never upgrade it, so that a backup can come first."""
    name = connection.settings_dict["NAME"]
    if is_empty():
        if not may_create:
            raise Refused(
                f"The database {name} is not set up. If it is the one you meant, run "
                "`p232 migrate`; if not, set P232_DATA_DIR or DATABASE_URL."
            )
        migrate()
    elif not is_up_to_date():
        raise Refused(f"The database {name} is older than this version. Run `p232 migrate`.")


def refuse_disguised_rehearsal() -> None:
    if Rehearsal.objects.exists() and not settings.P232_REHEARSAL:
        raise Refused(
            "This database holds a rehearsal, whose accounts share one password. "
            "Real claims need a new, empty one."
        )
