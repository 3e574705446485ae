"""Working out each period's costs from a Party's rates and its unit's output (VOLUME-4)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from claims.schedules.rules.lines import Line
from p232site.core.amounts import EXACT, ZERO, format_money, round_money
from p232site.core.periods import SettlementPeriod
from pricing.rules.volumes import Baseline, Published

# One unit's rates, by the heading that each fills: per MWh, per hour and per start.
Rates = Mapping[str, Decimal]

RATE_NAMES = {
    "fuel": "of fuel for each MWh",
    "standby": "for each hour of standby",
    "other": "for each start",
}

_HOURS_IN_A_PERIOD = Decimal("0.5")
_NO_DATA = Published()


@dataclass(frozen=True)
class Method:
    """How to fill a schedule from data and rates. A None leaves its column unchanged."""

    baseline: Baseline | None = None
    per_mwh: Decimal | None = None
    per_hour: Decimal | None = None
    per_start: Decimal | None = None
    bm_unit: str = ""  # empty for every unit

    @classmethod
    def at(cls, rates: Rates, baseline: Baseline | None = None) -> "Method":
        return cls(baseline, rates.get("fuel"), rates.get("standby"), rates.get("other"))

    @property
    def rates(self) -> Rates:
        given = zip(RATE_NAMES, (self.per_mwh, self.per_hour, self.per_start), strict=True)
        return {heading: rate for heading, rate in given if rate is not None}

    def costed(
        self, line: Line, *, exporting: bool, was_exporting: bool, baseline_mwh: Decimal = ZERO
    ) -> Line:
        """Return the line with rounded costs from the rates. A unit not exporting is on standby."""
        if self.per_mwh is not None:
            extra = _extra_export(line, baseline_mwh)
            cost = round_money(EXACT.multiply(abs(extra), self.per_mwh))
            line = line._replace(fuel=ZERO, savings=cost) if extra < 0 else line._replace(fuel=cost)
        if self.per_hour is not None:
            hours = ZERO if exporting else _HOURS_IN_A_PERIOD
            line = line._replace(standby=round_money(hours * self.per_hour))
        if self.per_start is not None:
            line = line._replace(other=self.per_start if exporting and not was_exporting else ZERO)
        return line

    def in_words(self, runs: list[str]) -> str:
        source = f" ({', '.join(runs)})" if runs else ""
        less = "the notified volumes" if self.baseline is Baseline.NOTIFIED else "zero"
        saved = ", or saved by exporting less" if self.baseline is Baseline.NOTIFIED else ""
        parts = [
            self.baseline and f"volumes started as Elexon’s metered volumes{source} less {less}",
            self.per_mwh is not None
            and f"fuel is £{self.per_mwh.normalize():,f} for each MWh exported{saved}",
            self.per_hour is not None
            and f"standby is {format_money(self.per_hour)} for each hour without export",
            self.per_start is not None
            and f"other operating costs are {format_money(self.per_start)} for each start",
        ]
        return f"For {self.bm_unit or 'every unit'}, {'; '.join(str(p) for p in parts if p)}."


@dataclass(frozen=True)
class Running:
    """How one unit ran, as far as Elexon's data shows, and what it would have done uninstructed."""

    baseline: Baseline
    published: Mapping[tuple[date, int], Published]

    def data(self, period: tuple[date, int]) -> Published:
        return self.published.get(period, _NO_DATA)

    def baseline_mwh(self, line: Line) -> Decimal:
        """Return the unit's uninstructed output. With no notification, the meter implies it."""
        data = self.data(line.day_and_period)
        if self.baseline is Baseline.NOTIFIED and data.notified is not None:
            return data.notified
        if self.baseline is Baseline.NOTIFIED and data.metered is not None:
            return data.metered - line.volume_mwh
        return ZERO

    def knows_baseline(self, line: Line) -> bool:
        return self.baseline is Baseline.ZERO or self.data(line.day_and_period) != _NO_DATA

    def extra_export(self, line: Line) -> Decimal:
        """Return the MWh that took fuel. It is negative where the unit was held back."""
        return _extra_export(line, self.baseline_mwh(line))

    def costed(self, lines: Sequence[Line], rates: Rates) -> list[Line]:
        """Return the unit's lines with the costs that the rates give."""
        if not rates:
            return list(lines)
        method, held = Method.at(rates), {line.day_and_period: line for line in lines}

        def is_exporting(period: tuple[date, int]) -> bool:
            metered, line = self.data(period).metered, held.get(period)
            if metered is None and line:
                return self.baseline_mwh(line) + line.volume_mwh > 0
            return (metered or ZERO) > 0

        return [
            method.costed(
                line,
                exporting=is_exporting(line.day_and_period),
                was_exporting=is_exporting(SettlementPeriod(*line.day_and_period).shifted(-1)),
                baseline_mwh=self.baseline_mwh(line),
            )
            for line in lines
        ]

    def uncosted(self, lines: Sequence[Line], headings: Iterable[str]) -> list[Line]:
        """Return the lines without the costs that rates for these headings would fill."""
        return self.costed(lines, dict.fromkeys(headings, ZERO))

    def after_typing(
        self, before: Sequence[Line], typed: Sequence[Line], rates: Rates
    ) -> tuple[list[Line], Rates]:
        """Return the typed lines with their costs brought up to date, and the rates still in force.

        A rate ends if any of its figures is now neither what it was nor what the rate gives.
        """
        held = {line.place: line for line in before}
        ended = {
            heading
            for line, rated in zip(typed, self.costed(typed, rates), strict=True)
            for heading in self._typed_over(held.get(line.place, Line(*line.place)), line, rated)
        }
        kept = {heading: rate for heading, rate in rates.items() if heading not in ended}
        if "fuel" in kept:
            saving = {line.place for line in before if self.extra_export(line) < 0}
            typed = [
                each._replace(savings=ZERO) if each.place in saving else each for each in typed
            ]
        return self.costed(typed, kept), kept

    def borne_out(self, lines: Sequence[Line], rates: Rates) -> Rates:
        """Return those of the rates that give exactly the figures on these lines."""
        return {
            heading: rate
            for heading, rate in rates.items()
            if self.costed(lines, {heading: rate}) == list(lines)
        }

    def _typed_over(self, old: Line, line: Line, rated: Line) -> Iterator[str]:
        for heading in RATE_NAMES:
            if getattr(line, heading) not in (getattr(old, heading), getattr(rated, heading)):
                yield heading
        # The fuel rate fills Savings too, but only where the unit was held back.
        was_saving, is_saving = self.extra_export(old) < 0, self.extra_export(line) < 0
        from_rate = (old.savings if was_saving else ZERO, rated.savings if is_saving else ZERO)
        if (was_saving or is_saving) and line.savings not in from_rate:
            yield "fuel"


def methods_in_words(methods: Mapping[str, tuple[Method, tuple[str, ...]]]) -> list[str]:
    """Describe each unit's method and Settlement Runs, in one sentence for those that are alike."""
    alike = defaultdict(list)
    for unit, how in sorted(methods.items()):
        alike[how].append(unit)
    return [
        replace(method, bm_unit=", ".join(units) if len(alike) > 1 else "").in_words(list(runs))
        for (method, runs), units in alike.items()
        if method != Method()
    ]


def rates_in_words(rates: Rates) -> list[str]:
    return [
        f"{_pounds(rates[name])} {words}" for name, words in RATE_NAMES.items() if name in rates
    ]


def _pounds(rate: Decimal) -> str:
    """Write a rate in full, though it may have fractions of a penny."""
    return format_money(rate) if rate == round_money(rate) else f"£{rate.normalize():,f}"


def _extra_export(line: Line, baseline_mwh: Decimal) -> Decimal:
    """An import counts as no export."""
    return max(baseline_mwh + line.volume_mwh, ZERO) - max(baseline_mwh, ZERO)
