"""The one reader of tables, however they were saved. It needs neither Django nor a database.

Say what the columns mean, and each row comes back as its number followed by their values:

    columns = [Column("Party", cells.code, "party id"), PERIOD, Column("Volume", cells.volume)]
    with read_table(path, columns) as table:
        for row, party, period, volume in table:
            if party not in known:
                table.add_problem(row, f"{party} is not a Party.")

Leaving the block raises one `Refused` for all the wrong rows, the reader's and the caller's.
"""

from p232site.files.tables import cells
from p232site.files.tables.columns import PERIOD, Column, Signs
from p232site.files.tables.documents import Document, Source, open_document
from p232site.files.tables.headings import has_table
from p232site.files.tables.reading import read_rows, read_table
from p232site.files.tables.sheets import Sheet
from p232site.files.tables.table import Table
from p232site.files.tables.writing import csv_bytes, xlsx_bytes

__all__ = [
    "PERIOD",
    "Column",
    "Document",
    "Sheet",
    "Signs",
    "Source",
    "Table",
    "cells",
    "csv_bytes",
    "has_table",
    "open_document",
    "read_rows",
    "read_table",
    "xlsx_bytes",
]
