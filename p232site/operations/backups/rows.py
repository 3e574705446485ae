"""A table's rows as lines of JSON that are the same on SQLite and on PostgreSQL."""

import json
from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime
from decimal import Decimal
from operator import itemgetter
from typing import Any

from django.apps.registry import Apps
from django.db import connections, models

from p232site.core.bulk import in_chunks, insert_rows

Model = type[models.Model]


def tables_of(apps: Apps) -> dict[str, Model]:
    every = apps.get_models(include_auto_created=True)
    return {m._meta.db_table: m for m in every if m._meta.managed and not m._meta.proxy}


def columns_of(model: Model) -> list[str]:
    return sorted(_fields(model))


def read_lines(model: Model) -> Iterator[bytes]:
    names = [field.attname for _, field in sorted(_fields(model).items())]
    encoder = json.JSONEncoder(default=_as_text, sort_keys=True, separators=(",", ":"))
    key = itemgetter(names.index(model._meta.pk.attname))
    for row in in_chunks(model._base_manager.values_list(*names), key):
        yield f"{encoder.encode(row)}\n".encode()


def write_lines(model: Model, columns: list[str], lines: Iterable[bytes]) -> None:
    """Insert rows directly, so that no `save`, signal or default alters what is restored."""
    stores = [_storing(_fields(model)[column]) for column in columns]
    rows = (
        [store(value) for store, value in zip(stores, json.loads(line), strict=True)]
        for line in lines
    )
    insert_rows(model, columns, rows)


def _fields(model: Model) -> dict[str, Any]:
    return {str(field.column): field for field in model._meta.local_concrete_fields}


def _as_text(value: object) -> str:
    match value:
        case datetime():
            return value.astimezone(UTC).isoformat()
        case Decimal():
            return f"{value:f}"
        case bytes() | memoryview():
            return b64encode(value).decode()
    return str(value)


def _storing(field: Any) -> Callable[[Any], Any]:
    connection = connections["default"]

    def store(value: Any) -> Any:
        if value is None and not field.null and isinstance(field, models.JSONField):
            return connection.ops.adapt_json_value(None, None)  # JSON's null, not the database's
        return field.get_db_prep_save(field.to_python(value), connection)

    return store
