"""Pricing a file of accepted offers and bids, with and without demand control in the stack."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import zip_longest

from p232site.core.periods import SettlementPeriod
from p232site.files.tables import (
    PERIOD,
    Column,
    Source,
    Table,
    cells,
    has_table,
    open_document,
    read_table,
)
from p232site.files.tables.columns import DATE, NUMBER, START
from pricing.rules.demand_control import Acceptance, Offer, PricedStack, price_stack

CAVEAT = "A what-if: Modification Proposal P135 was rejected in September 2003."

_LONGEST_DAY = 50

_SIDE = Column(
    "Bid or offer",
    str.lower,
    *("bid offer", "offer or bid", "offer bid", "b o", "direction", "side", "action", "type"),
    default="",
    known_by=["bid", "offer"],
)
_BID_OR_OFFER = re.compile(r"^(bid|offer)s?( (acceptance|accepted|volume|action)| \([bo]\))?$")
_SIGNS = {
    **dict.fromkeys(["o", "offer", "up", "increase"], 1),
    **dict.fromkeys(["b", "bid", "down", "decrease"], -1),
}
_COLUMNS = [
    # Insights gives volumes to 17 places.
    Column("Volume", replace(cells.volume, places=9, rounds=True), "accepted volume"),
    Column("Price", cells.price, "accepted price", "original price"),
    Column("Demand control", cells.volume.between(0, 10**6), "demand control volume", default=None),
    _SIDE,
]


@dataclass(frozen=True)
class PeriodResult:
    label: str
    acceptances: int
    demand_control: Decimal | None  # None if this was no demand-control period
    left_out: PricedStack
    in_stack: PricedStack

    def offers(self) -> list[tuple[Offer, Offer | None]]:
        """Pair the offers in the stack that has demand control with those in the one without."""
        return list(zip_longest(self.in_stack.offers, self.left_out.offers))


def price_file(
    source: Source,
    demand_control: Decimal | None,
    check_size: Callable[[int, int], None] = lambda rows, periods: None,
) -> list[PeriodResult]:
    """Price each period in the file. `check_size` may refuse the file before any is priced.

    A file that has demand-control volumes of its own marks the demand-control periods with them,
    and `demand_control` serves the rest. Otherwise all its periods are demand-control periods.
    """
    stacks, volumes = _read(source)
    check_size(sum(map(len, stacks.values())), len(stacks))
    if demand_control is None and not volumes:
        demand_control = Decimal(0)
    results = []
    for period, stack in stacks.items():
        volume = volumes.get(period, demand_control)
        controlled = volume is not None
        results.append(
            PeriodResult(
                label=_label(period),
                acceptances=len(stack),
                demand_control=volume,
                left_out=price_stack(stack, in_demand_control=controlled),
                in_stack=price_stack(stack, volume or Decimal(0), in_demand_control=controlled),
            )
        )
    return results


_Period = SettlementPeriod | int


def _label(period: _Period) -> str:
    if isinstance(period, int):
        return f"Period {period}" if period else "The stack"
    return str(period)


def _signed_volumes(table: Table) -> list[Decimal]:
    """Return the volumes with bids negative, using their own signs or the bid-or-offer column."""
    volumes, sides = table.columns[1], table.columns[-1]
    signed = any(volume < 0 for volume in volumes)
    words = [_BID_OR_OFFER.sub(r"\1", side) for side in sides]
    if table.headings.get(_SIDE.name, "").lower() == "type" and not set(words) <= _SIGNS.keys():
        # A column headed Type may give the kind of plant, in which B means biomass and not bid.
        sides = words = [word if word.startswith(("bid", "offer")) else "" for word in words]
    signs = [_SIGNS.get(word, 0) for word in words]
    for row, volume, side, sign in zip(table.row_numbers, volumes, sides, signs, strict=True):
        if signed and volume * sign < 0:
            table.add_problem(row, "A bid's volume must be negative, and an offer's positive.")
        elif not (signed or sign) and (side or -1 in signs):
            table.add_problem(row, f"{cells.quoted(side)} is neither “bid” nor “offer”.")
    return [v if signed or sign >= 0 else -v for v, sign in zip(volumes, signs, strict=True)]


def _read(source: Source) -> tuple[dict[_Period, list[Acceptance]], dict[_Period, Decimal]]:
    document = open_document(source)
    dated = any(has_table(document, [column]) for column in (DATE, START))
    number = Column(NUMBER.name, cells.whole_number, *NUMBER.names, default=0)
    if has_table(document, [NUMBER]):
        number = NUMBER
    stacks: dict[_Period, list[Acceptance]] = defaultdict(list)
    volumes: dict[_Period, Decimal] = {}
    with read_table(document, [PERIOD if dated else number, *_COLUMNS]) as table:
        signed = _signed_volumes(table)
        for (row, period, _, price, controlled, _), volume in zip(table, signed, strict=True):
            if number is NUMBER and isinstance(period, int) and not 1 <= period <= _LONGEST_DAY:
                table.add_problem(row, f"No day has a period {period}.")
            stacks[period].append(Acceptance(volume, price))
            if controlled is not None and volumes.setdefault(period, controlled) != controlled:
                table.add_problem(row, "Its period already has another demand-control volume.")
    return dict(sorted(stacks.items())), volumes
