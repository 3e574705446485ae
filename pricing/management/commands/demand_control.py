import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from p232site.core.amounts import VOLUME_PLACES, round_half_away
from p232site.core.commands import Command as BaseCommand
from p232site.core.commands import option
from p232site.files.tables import cells, open_document
from pricing.calculators.documents.stacks import CAVEAT, PeriodResult, price_file
from pricing.rules.demand_control import PricedStack


class Command(BaseCommand):
    help = f"Price a stack of accepted offers and bids under demand control, as JSON. {CAVEAT}"

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file", type=Path, metavar="FILE", help="volume_mwh and price; bids are negative"
        )
        parser.add_argument(
            "--volume",
            type=option(cells.volume),
            metavar="MWH",
            help="the demand-control volume to put in the stack, as option (b) would",
        )

    def handle(self, *args: Any, **options: Any) -> str:
        document = open_document(options["file"])
        periods = [_describe(result) for result in price_file(document, options["volume"])]
        self.remark(document.remarks)
        answer = periods[0] if len(periods) == 1 else {"periods": periods}
        return json.dumps({**answer, "note": CAVEAT}, indent=2, default=str)


def _describe(result: PeriodResult) -> dict[str, object]:
    return {
        **_figures(result.in_stack),
        "period": result.label,
        "demand_control_mwh": result.demand_control,
        "without_demand_control": _figures(result.left_out),
    }


def _figures(stack: PricedStack) -> dict[str, object]:
    return {
        "niv": round_half_away(stack.niv, VOLUME_PLACES),
        "marginal_price": stack.marginal_price,
        "mean_price": stack.mean_price,
        "tagged_mwh": round_half_away(stack.tagged, VOLUME_PLACES),
        "paid_as_offered": stack.paid_as_offered,
        "paid_at_marginal": stack.paid_at_marginal,
    }
