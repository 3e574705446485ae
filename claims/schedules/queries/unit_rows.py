"""What a draft's page of units says about each one."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from claims.schedules.models import Schedule, UnitTotal
from claims.schedules.queries.from_data import Units
from claims.schedules.queries.volume_study import Baselines
from claims.schedules.rules.rates import RATE_NAMES, Rates
from p232site.core.amounts import ZERO
from p232site.core.periods import SettlementPeriod
from pricing.rules.volumes import Baseline, run_order


@dataclass(frozen=True)
class UnitRow:
    total: UnitTotal
    rates: Rates
    typed: Mapping[str, Decimal]  # the headings whose figures a rate would overwrite, with sums
    metered_mwh: Decimal | None
    metered_periods: int
    runs: list[str]
    baseline: Baseline
    baselines: list[Baseline]  # those that can be chosen without losing a volume
    fillable_periods: int  # not filled in yet, though Elexon's data now has them

    @property
    def code(self) -> str:
        return self.total.code


def unit_rows(
    schedule: Schedule, totals: Iterable[UnitTotal], baselines: Baselines
) -> list[UnitRow]:
    by_code = {total.code: total for total in totals}
    units = Units(schedule, baselines, by_code)
    return [_row(total, schedule.rates_of(code), units) for code, total in by_code.items()]


def _row(total: UnitTotal, rates: Rates, units: Units) -> UnitRow:
    code, running = total.code, units.running(total.code)
    lines, metered = units.lines[code], [x for x in units.data(code) if x.metered is not None]
    suggested = {at: running.data(at).suggested(running.baseline) for at in units.periods[code]}
    entered = {SettlementPeriod(*line.day_and_period): line.volume_mwh for line in lines}
    are_elexons = all(suggested.get(at) == volume for at, volume in entered.items())
    return UnitRow(
        total=total,
        rates=rates,
        typed={
            heading: getattr(total, heading)
            for heading in RATE_NAMES
            if heading not in rates and running.uncosted(lines, [heading]) != lines
        },
        metered_mwh=sum((each.metered or ZERO for each in metered), ZERO) if metered else None,
        metered_periods=len(metered),
        runs=sorted({each.run for each in metered} - {""}, key=run_order),
        baseline=running.baseline,
        baselines=[
            baseline
            for baseline in Baseline
            if are_elexons
            and any(each.suggested(baseline) is not None for each in metered)
            and all(running.data(at).suggested(baseline) is not None for at in entered)
        ],
        fillable_periods=sum(
            at not in entered and mwh is not None for at, mwh in suggested.items()
        ),
    )
