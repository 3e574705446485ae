"""Per cent signs, which must be on all of a column's figures or none."""

from collections.abc import Sequence
from decimal import Decimal

from p232site.files.tables.body import Body
from p232site.files.tables.cells import Number, quoted
from p232site.files.tables.columns import Column, Signs


def check_per_cent_signs(body: Body, column: Column, values: Sequence[Decimal | None]) -> None:
    """Add a problem for each bare figure among percentages, unless it is plainly one too.

    Beside 60%, 0.4 may be 40% or 0.4%. A spreadsheet does this when only one cell is formatted.
    """
    if not (isinstance(read := column.read, Number) and read.unit == "%" and column in body.texts):
        return
    skipped = set(body.table.skipped)
    rows = [
        (row, cell.strip(), value)
        for row, cell, value in zip(body.row_numbers, body.texts[column], values, strict=True)
        if value and row not in skipped
    ]
    marked = next((cell for _, cell, _ in rows if "%" in cell), None)
    total = sum((value for _, _, value in rows), Decimal())
    if marked is None or total == 100:
        return
    if column.signs is Signs.RELATIVE and round(abs(total)) != 100:
        body.table.notes.append(
            f"Its percentages add up to {total:.2f}%, not 100%. Check that no row is missing."
        )
    for row, cell, value in rows:
        if "%" not in cell and (abs(value) <= 1 or read.maximum > 100):
            body.table.add_problem(
                row,
                f"{column.name}: {quoted(cell)} has no per cent sign, though {quoted(marked)} "
                "has. Give every figure one, or none.",
            )
