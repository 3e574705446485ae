import json
from argparse import ArgumentParser
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

from p232site.core.commands import Command as BaseCommand
from p232site.core.commands import option
from p232site.core.errors import Refused
from p232site.files.tables import cells
from pricing.calculators.rules.schemes import SCHEMES
from pricing.calculators.rules.working_rows import rows_of
from pricing.reference import readers
from pricing.reference.readers.guesses import remarks_about
from pricing.rules.access.intertrips import CATEGORIES
from pricing.rules.access.mechanisms import CAVEAT, Loss, Market, Mechanism, estimate
from pricing.rules.access.outage import Outage

_KINDS = (readers.Kind.PRICES, readers.Kind.MARKET_INDEX, readers.Kind.RPI)
_TARIFFS = ["--own-tariff", "--average-tariff"]
_OPTIONS_OF = {
    Mechanism.EMERGENCY_INSTRUCTION: ["--bid-price"],
    Mechanism.DEENERGISATION: [*_TARIFFS, "--no-volume-price"],
    Mechanism.UNPLANNED: [*_TARIFFS, "--no-volume-price"],
    Mechanism.PLANNED: _TARIFFS,
    Mechanism.INTERTRIP: [*_TARIFFS, "--units", "--restricted-mw"],
    Mechanism.COMMERCIAL_INTERTRIP: ["--trip-fee", "--energy-price"],
    Mechanism.BLACK_START: ["--avoidable-cost"],
}
_CAPACITY = cells.megawatts.between(0, 100_000)
_OPTIONS: dict[str, tuple[Callable[[str], object], str]] = {
    "--own-tariff": (cells.price, "your yearly transmission tariff, in £/MW"),
    "--average-tariff": (cells.price.between(0, 10**6), "last year's average tariff, in £/MW"),
    "--no-volume-price": (cells.price, "£/MWh, for periods with no Market Index Price"),
    "--bid-price": (cells.price, "£/MWh; negative if you are paid to generate less"),
    "--units": (cells.whole_number, "how many units tripped (default: 1)"),
    "--restricted-mw": (_CAPACITY, "capacity still restricted after 24 hours (default: --mw)"),
    "--trip-fee": (cells.money, "the contract's fee for a trip, in £"),
    "--energy-price": (cells.price, "the contract's price for lost output, in £/MWh"),
    "--avoidable-cost": (cells.money, "in £, for the whole outage; negative for a saving"),
}


class Command(BaseCommand):
    help = f"Work out what a loss of access to the grid pays, as JSON. {CAVEAT}"

    def add_arguments(self, parser: ArgumentParser) -> None:
        mechanisms = parser.add_subparsers(dest="mechanism", required=True, metavar="MECHANISM")
        for mechanism, flags in _OPTIONS_OF.items():
            one = mechanisms.add_parser(mechanism.value, help=SCHEMES[mechanism].name)
            _add_outage(one)
            for flag in flags:
                read, meaning = _OPTIONS[flag]
                one.add_argument(flag, type=option(read), metavar="N", help=meaning)
        mechanisms.choices[Mechanism.INTERTRIP].add_argument(
            "--category", type=int, choices=CATEGORIES, action="append", required=True
        )

    def handle(self, *args: Any, **options: Any) -> str:
        spans = [(options["start"], options["end"]), *options["again"]]
        given = {f.name: options[f.name] for f in fields(Loss) if options.get(f.name) is not None}
        loss = Loss(
            outages=tuple(Outage(*span) for span in spans),
            categories=frozenset(options.get("category", ())),
            **given,
        )
        readings = readers.read_files(options["files"], wanted=_KINDS)
        result = estimate(Mechanism(options["mechanism"]), loss, _read_market(readings))
        self.remark(remarks_about(readings))
        answer = {
            "mechanism": options["mechanism"],
            "total": result.total,
            "notes": [CAVEAT, *result.notes],
            "lines": [row._asdict() for row in rows_of(result)],
        }
        return json.dumps(answer, indent=2, default=str)


def _add_outage(parser: ArgumentParser) -> None:
    time: dict[str, Any] = {"type": option(cells.moment), "metavar": "TIME"}
    parser.add_argument(
        "files", nargs="*", type=Path, metavar="FILE", help="system prices, market index or RPI"
    )
    parser.add_argument(
        "--from", dest="start", required=True, help="London time, unless it has an offset", **time
    )
    parser.add_argument("--to", dest="end", required=True, help="when access came back", **time)
    parser.add_argument(
        "--again", nargs=2, action="append", default=[], help="another loss and its end", **time
    )
    parser.add_argument(
        "--mw", type=option(_CAPACITY), required=True, metavar="N", help="the affected capacity"
    )


def _read_market(readings: list[readers.Reading]) -> Market:
    for each in readings:
        if each.kind not in _KINDS:
            raise Refused(f"{each.name}: It holds {each.kind.label}, which is of no use here.")
    prices, index, rpi = ([each for each in readings if each.kind is kind] for kind in _KINDS)
    return Market(
        system_prices=readers.read_prices(prices),
        market_index=readers.read_market_index(index),
        rpi={month: value for each in rpi for month, value in readers.read_rpi(each).items()},
    )
