"""B outside a suspension, from settlement data and earlier determinations (G3.3.2(c)–(e))."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import Exists, OuterRef

from claims.models import Outcome
from claims.schedules.models import Schedule, SettlementData
from claims.schedules.rules.lines import Line, Place
from p232site.core.amounts import ZERO
from p232site.core.periods import SettlementPeriod
from pricing.rules.compensation import UnitPosition, value_at_price, value_of_change

_Period = tuple[date, int]


class Settlement:
    """Works out B for one claim's lines from loss multipliers and account positions.

    Order matters: each line's volume is taken off the accounts before the next line is valued.
    """

    def __init__(
        self,
        loss_multipliers: SettlementData | None,
        positions: SettlementData | None,
        earlier: Sequence[Schedule],
    ) -> None:
        self._sources = loss_multipliers, positions
        self._earlier = earlier
        self._imbalances: dict[_Period, dict[str, Decimal]] = {}
        self._lacking: dict[str, list[Place]] = defaultdict(list)
        self._used: set[SettlementData | None] = set()

    @classmethod
    def in_force(cls, schedule: Schedule) -> "Settlement":
        latest = SettlementData.latest_for(schedule.event_id)
        positions = latest.get(SettlementData.Kind.POSITIONS)
        earlier = _standing_determinations(schedule) if positions else []
        return cls(latest.get(SettlementData.Kind.LOSS_MULTIPLIERS), positions, earlier)

    @classmethod
    def kept_by(cls, schedule: Schedule) -> "Settlement":
        return cls(schedule.loss_multipliers, schedule.positions, list(schedule.earlier.all()))

    def keep_with(self, schedule: Schedule) -> None:
        """Link the schedule to the settlement data that valued it, which is never edited."""
        used = (source if source in self._used else None for source in self._sources)
        schedule.loss_multipliers, schedule.positions = used
        schedule.earlier.set(self._earlier if schedule.positions else [])

    def value(self, line: Line, sell: Decimal, buy: Decimal) -> tuple[Decimal, Decimal] | None:
        """Return the line's loss multiplier and B, or None if settlement data is missing."""
        if (tlm := self._tlm(line.place)) is None:
            return None
        if sell == buy:
            return tlm, value_at_price(line.volume_mwh, sell, tlm)
        if (position := self._position(line.place)) is None:
            return None
        before = self._imbalances_in(line.day_and_period)
        after = position.imbalances_without(line.volume_mwh, before)
        value = value_of_change(before, after, sell=sell, buy=buy)
        before.update(after)
        return tlm, value

    def awaiting(self) -> list[str]:
        reasons = []
        for data, places in self._lacking.items():
            unit, day, number = min(places)
            others = f", and {len(set(places)) - 1:,} more" if len(set(places)) > 1 else ""
            reasons.append(
                f"The secretariat has not yet loaded the {data} for {unit} in "
                f"{SettlementPeriod(day, number)}{others}."
            )
        return reasons

    def _imbalances_in(self, period: _Period) -> dict[str, Decimal]:
        if period not in self._imbalances:
            imbalances = self._imbalances[period] = dict(self._settled_imbalances[period])
            for line in self._earlier_lines[period]:
                if position := self._position(line.place):
                    imbalances.update(position.imbalances_without(line.volume_mwh, imbalances))
        return self._imbalances[period]

    def _tlm(self, place: Place) -> Decimal | None:
        self._used.add(self._sources[0])
        if place not in self._tlms:
            self._lacking["loss multiplier"].append(place)
        return self._tlms.get(place)

    def _position(self, place: Place) -> UnitPosition | None:
        self._used.add(self._sources[1])
        if not (accounts := self._accounts.get(place)):
            self._lacking["account positions"].append(place)
            return None
        if (tlm := self._tlm(place)) is None:
            return None
        ((metered, lead),) = [(m, account) for m, account, share, _ in accounts if share is None]
        shares = {account: Decimal(share) for _, account, share, _ in accounts if share is not None}
        return UnitPosition(Decimal(metered), tlm, lead, shares)

    @cached_property
    def _tlms(self) -> dict[Place, Decimal]:
        return {place: Decimal(rows[0][0]) for place, rows in _by_place(self._sources[0]).items()}

    @cached_property
    def _accounts(self) -> dict[Place, list[list[str]]]:
        return _by_place(self._sources[1])

    @cached_property
    def _settled_imbalances(self) -> dict[_Period, dict[str, Decimal]]:
        imbalances: dict[_Period, dict[str, Decimal]] = defaultdict(dict)
        for place, accounts in self._accounts.items():
            for _, account, _, imbalance in accounts:
                imbalances[place[1:]][account] = Decimal(imbalance)
        return imbalances

    @cached_property
    def _earlier_lines(self) -> dict[_Period, list[Line]]:
        lines: dict[_Period, list[Line]] = defaultdict(list)
        for text in (text for schedule in self._earlier for text in schedule.unit_lines.all()):
            for line in text.lines():
                if line.volume_mwh != ZERO:
                    lines[line.day_and_period].append(line)
        return lines


def _by_place(data: SettlementData | None) -> dict[Place, list[list[str]]]:
    rows: dict[Place, list[list[str]]] = {}
    for unit, day, number, *figures in data.rows if data else []:
        rows.setdefault((unit, date.fromisoformat(day), number), []).append(figures)
    return rows


def _standing_determinations(schedule: Schedule) -> list[Schedule]:
    """Return the latest determined schedule of each other Party in this event."""
    awards = Outcome.objects.standing().filter(
        claim__event=schedule.event_id,
        claim__party=OuterRef("party"),
        decided_at=OuterRef("determined_at"),
        award__isnull=False,
    )
    others = Schedule.objects.filter(Exists(awards), event=schedule.event_id).order_by("pk")
    return list({each.party_id: each for each in others.exclude(party=schedule.party_id)}.values())
