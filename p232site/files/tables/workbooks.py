"""XLSX, XLS and ODS, opened in a process of their own.

A small workbook can claim a billion cells, and the library that reads it then takes the whole
process down. In a child, with a cap on its memory and time, that is just another refusal.
"""

import json
import subprocess
import sys
from functools import partial
from pathlib import Path

from p232site.core.errors import Refused
from p232site.files.tables import limits
from p232site.files.tables.delimited import delimited_rows
from p232site.files.tables.sheets import Sheet

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
UNREADABLE = "It is damaged, too large to open, or not a spreadsheet. Save it as CSV or XLSX."

_CHILD = [sys.executable, "-m", "p232site.files.tables.unpacking"]
_PACKAGES = Path(__file__).parents[3]


def workbook_sheets(content: bytes, most_cells: int | None = None) -> list[Sheet]:
    """Read the visible sheets. `most_cells` marks an untrusted file, with less time and memory."""
    try:
        child = subprocess.run(  # noqa: S603
            [*_CHILD, str(most_cells)] if most_cells else _CHILD,
            input=content,
            capture_output=True,
            cwd=_PACKAGES,
            timeout=limits.SECONDS_FOR_A_STRANGER if most_cells else limits.SECONDS_TO_OPEN,
        )
    except subprocess.TimeoutExpired as error:
        raise Refused("It takes too long to open. Save the table on its own, as CSV.") from error
    if child.returncode:
        raise Refused(UNREADABLE)
    answer = json.loads(child.stdout)
    if isinstance(answer, str):
        raise Refused(answer)
    return [Sheet(name, partial(delimited_rows, text.encode(), ",")) for name, text in answer]
