"""Metered volumes for the rehearsal's fictional units."""

from collections.abc import Iterable
from datetime import datetime

from claims.schedules.rules.lines import Line
from p232site.files.tables import csv_bytes, open_document
from pricing.reference.actions.loading import load_files

_HEADINGS = ["BM Unit", "Settlement Date", "Settlement Period", "Metered volume (MWh)"]


def load_as_metered(lines: Iterable[Line], now: datetime) -> None:
    """Load the lines' volumes as those of the Initial Settlement Run."""
    if rows := [[*line.place, line.volume_mwh, "SF"] for line in lines]:
        content = csv_bytes([*_HEADINGS, "Settlement Run"], rows)
        load_files([open_document(content, name="Fictional metered volumes")], by=None, now=now)
