"""Bulk writes that bypass the ORM for speed, and reads that keep few rows in memory."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from django.db import connection, models


def insert_rows(
    model: type[models.Model], columns: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Insert rows that are already in stored form: scaled integers, ISO dates, hex UUIDs."""
    _insert(model._meta.db_table, columns, rows)


def _insert(table: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    quote = connection.ops.quote_name
    target = f"{quote(table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            marks = ", ".join(["%s"] * len(columns))
            cursor.cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", rows)  # noqa: S608


def replace_rows(
    model: type[models.Model],
    keys: Sequence[str],
    values: Sequence[str],
    rows: Iterable[Sequence[Any]],
) -> None:
    """Update existing rows. Each item of `rows` lists its keys and then its new values."""
    quote = connection.ops.quote_name
    table, names = quote(model._meta.db_table), ", ".join(map(quote, [*keys, *values]))
    settings = ", ".join(f"{quote(name)} = new.{quote(name)}" for name in values)
    same = " AND ".join(f"{table}.{quote(name)} = new.{quote(name)}" for name in keys)
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE TEMP TABLE replacing AS SELECT {names} FROM {table} LIMIT 0")  # noqa: S608
        _insert("replacing", [*keys, *values], rows)
        cursor.execute(f"UPDATE {table} SET {settings} FROM replacing AS new WHERE {same}")  # noqa: S608
        cursor.execute("DROP TABLE replacing")


def in_chunks(rows: models.QuerySet[Any, Any], key: Callable[[Any], Any]) -> Iterator[Any]:
    """Yield every row by primary key, a chunk at a time. `key` gives a row's primary key."""
    rows, size = rows.order_by("pk"), 5000
    chunk = list(rows[:size])
    while chunk:
        yield from chunk
        chunk = list(rows.filter(pk__gt=key(chunk[-1]))[:size]) if len(chunk) == size else []
