"""The least that loading a file could cost: `csv.reader`, and the driver's own bulk insert."""

import csv
from itertools import islice
from pathlib import Path

from django.db import connection, transaction

from benchmarks.timing import Work


def bulk_insert(file: Path, *, columns: int, key: int) -> Work:
    """Return work that inserts each row's first `columns`, unchecked, keyed on the first `key`."""
    names = [f"c{number}" for number in range(columns)]

    def make_table() -> None:
        with connection.cursor() as cursor:
            cursor.execute("DROP TABLE IF EXISTS floor")
            unique = f", UNIQUE ({', '.join(names[:key])})" if key else ""
            cursor.execute(f"CREATE TABLE floor ({' text, '.join(names)} text{unique})")

    def insert() -> None:
        with transaction.atomic(), connection.cursor() as cursor, file.open() as text:
            rows = (row[:columns] for row in islice(csv.reader(text), 1, None))
            if connection.vendor == "sqlite":
                marks = ", ".join("?" * columns)
                connection.connection.executemany(f"INSERT INTO floor VALUES ({marks})", rows)  # noqa: S608
            else:
                with cursor.cursor.copy("COPY floor FROM STDIN") as copy:
                    for row in rows:
                        copy.write_row(row)

    return Work(insert, prepare=make_table)
