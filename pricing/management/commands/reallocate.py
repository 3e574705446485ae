from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from p232site.core.commands import Command as BaseCommand
from p232site.core.commands import option
from p232site.files.tables import cells, csv_bytes, open_document
from pricing.documents import read_credited_energy
from pricing.rules.reallocation import apportion


class Command(BaseCommand):
    help = "Share a Black Start payment among Trading Parties, to the penny (G3.3.7), as CSV."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file",
            type=Path,
            metavar="FILE",
            help="party and volume_mwh; a Party's rows are summed",
        )
        parser.add_argument(
            "--amount",
            required=True,
            type=option(cells.money),
            metavar="POUNDS",
            help="the payment, or a repayment as a negative amount",
        )

    def handle(self, *args: Any, **options: Any) -> str:
        document = open_document(options["file"])
        charges = apportion(options["amount"], read_credited_energy(document))
        self.remark(document.remarks)
        table = csv_bytes(["party", "amount"], charges.items())
        return table.decode("utf-8-sig").replace("\r\n", "\n")
