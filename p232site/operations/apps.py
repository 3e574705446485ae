from django.apps import AppConfig
from django.core import checks
from django.db import DatabaseError


def check_database(**_: object) -> list[checks.CheckMessage]:
    """Report what would stop a server starting. A database yet to be set up has nothing to fit."""
    from p232site.core.errors import Refused
    from p232site.operations.processes import database

    try:
        if not database.is_empty():
            database.require_database()
    except Refused as refusal:
        return [checks.Error(str(refusal), id="operations.E001")]
    except DatabaseError:
        fault = "The database does not answer. Check DATABASE_URL."
        return [checks.Error(fault, id="operations.E002")]
    return []


def check_file_store(**_: object) -> list[checks.CheckMessage]:
    from p232site.operations.processes.health import files_can_be_stored

    fault = "The file store is full or out of reach. Check P232_FILES_URL."
    return [] if files_can_be_stored() else [checks.Error(fault, id="operations.E003")]


class OperationsConfig(AppConfig):
    name = "p232site.operations"

    def ready(self) -> None:
        checks.register(check_database, deploy=True)
        checks.register(check_file_store, deploy=True)
