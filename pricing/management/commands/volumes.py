from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from p232site.core.commands import Command as BaseCommand
from p232site.files.tables import csv_bytes
from pricing.reference.documents.gaps import gaps_in
from pricing.reference.readers import read_files, read_volumes
from pricing.reference.readers.guesses import remarks_about
from pricing.reference.readers.reading import BY_UNIT
from pricing.rules.volumes import Baseline

_HEADINGS = ["bm_unit", "settlement_date", "settlement_period"]
_HEADINGS += ["metered_mwh", "notified_mwh", "volume_mwh"]


class Command(BaseCommand):
    help = "List each BM Unit's metered, notified and suggested compensation volumes, as CSV."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "files",
            nargs="+",
            type=Path,
            metavar="FILE",
            help="metered volumes (B1610) and Physical Notifications",
        )
        parser.add_argument(
            "--baseline",
            choices=[each.value for each in Baseline],
            default=Baseline.ZERO.value,
            help="what the unit would have done uninstructed (default: %(default)s)",
        )

    def handle(self, *args: Any, **options: Any) -> str:
        readings = read_files(options["files"], wanted=BY_UNIT)
        baseline = Baseline(options["baseline"])
        rows = [
            [*place, each.metered, each.notified, each.suggested(baseline)]
            for place, each in read_volumes(readings).items()
        ]
        gaps = [f"{each.name}: Missing: {gap}." for each in readings for gap in gaps_in(each)]
        self.remark([*remarks_about(readings), *gaps])
        return csv_bytes(_HEADINGS, rows).decode("utf-8-sig").replace("\r\n", "\n")
