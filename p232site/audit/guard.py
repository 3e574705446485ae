"""Triggers with which the database itself refuses to change or remove an audit entry."""

from django.db import connection

_REFUSAL = "The audit record is append-only."

_SQLITE = {
    "audit_no_update": "BEFORE UPDATE ON audit_entry",
    "audit_no_delete": "BEFORE DELETE ON audit_entry",
    # INSERT OR REPLACE would remove a row without firing the trigger above.
    "audit_no_replace": "BEFORE INSERT ON audit_entry "
    "WHEN EXISTS (SELECT 1 FROM audit_entry WHERE sequence = NEW.sequence)",
}


def statements(vendor: str) -> tuple[list[str], list[str]]:
    """Return the SQL that removes the triggers, and the SQL that installs them."""
    if vendor == "sqlite":
        return [f"DROP TRIGGER IF EXISTS {name}" for name in _SQLITE], [
            f"CREATE TRIGGER {name} {event} BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
            for name, event in _SQLITE.items()
        ]
    return ["DROP FUNCTION IF EXISTS audit_refuse CASCADE"], [
        "CREATE FUNCTION audit_refuse() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{_REFUSAL}'; END $$",
        "CREATE TRIGGER audit_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON audit_entry "
        "FOR EACH STATEMENT EXECUTE FUNCTION audit_refuse()",
    ]


def is_installed() -> bool:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
            return set(_SQLITE) <= {name for (name,) in cursor.fetchall()}
        cursor.execute(
            "SELECT 1 FROM pg_trigger WHERE tgname = 'audit_append_only' AND tgenabled = 'O'"
        )
        return cursor.fetchone() is not None
