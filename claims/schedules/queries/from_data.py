"""The lines that Elexon's volumes and a Party's rates would give (VOLUME-3 and 4)."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from claims.schedules.models import Schedule
from claims.schedules.queries.coverage import periods_to_cover
from claims.schedules.queries.volume_study import Baselines
from claims.schedules.rules.lines import LARGEST_COST, Line
from claims.schedules.rules.rates import Method, Rates, Running
from p232site.core.errors import Refused
from pricing.reference.queries.volumes import published_volumes
from pricing.rules.volumes import Baseline, Published, run_order

NO_VOLUMES = (
    "The secretariat has not loaded those volumes for your instructed periods. Elexon "
    "publishes metered volumes five days after the day. Ask for them, or enter your own."
)


class Worked(NamedTuple):
    """All of one unit's lines, with the rates that they rest on."""

    lines: list[Line]
    rates: Rates
    baseline: Baseline | None = None  # set only if volumes have just been taken from the data
    runs: Sequence[str] = ()


class Units:
    """Some of a schedule's units, each with its lines, its rates and Elexon's data about it."""

    def __init__(
        self, schedule: Schedule, baselines: Baselines, codes: Collection[str] | None = None
    ) -> None:
        self._schedule, self._baselines = schedule, baselines
        instructed = periods_to_cover(schedule.event, schedule.party_id)
        self.periods = {
            code: instructed.get(code, []) for code in (instructed if codes is None else codes)
        }
        texts = schedule.unit_lines.filter(code__in=self.periods)
        self.lines = defaultdict(list, {text.code: text.lines() for text in texts})
        self._published: dict[str, dict[tuple[date, int], Published]] = defaultdict(dict)
        if days := [found[end].day for found in self.periods.values() if found for end in (0, -1)]:
            # The day before shows whether the first period was a start.
            published = published_volumes(self.periods, min(days) - timedelta(1), max(days))
            for (code, day, period), data in published.items():
                self._published[code][day, period] = data

    def running(self, code: str, baseline: Baseline | None = None) -> Running:
        return Running(baseline or self._baselines.of(code), self._published[code])

    def data(self, code: str) -> list[Published]:
        """Return what is published for each of the unit's instructed periods."""
        return list(map(self.running(code).data, self.periods[code]))

    def reworked(self, code: str, rates: Rates, baseline: Baseline | None = None) -> Worked:
        """Put `rates` in place of the unit's own. Given a `baseline`, fill its volumes afresh.

        A period with no data keeps any volume that it has, and otherwise stays to be filled in.
        """
        uncosted = self.running(code).uncosted(self.lines[code], self._schedule.rates_of(code))
        lines, runs = {line.day_and_period: line for line in uncosted}, set()
        for period, data in zip(self.periods[code], self.data(code), strict=True):
            if baseline and (volume := data.suggested(baseline)) is not None:
                lines[period] = lines.get(period, Line(code, *period))._replace(volume_mwh=volume)
                runs.add(data.run)
        baseline = baseline if runs else None
        costed = self.running(code, baseline).costed(sorted(lines.values()), rates)
        return _storable(Worked(costed, rates, baseline, sorted(runs - {""}, key=run_order)))

    def as_typed(self, code: str, lines: Sequence[Line], former: Rates | None = None) -> Worked:
        """Put `lines` in place of the unit's own, and let the rates that still apply follow."""
        running = self.running(code)
        lines, rates = running.after_typing(self.lines[code], lines, self._schedule.rates_of(code))
        return _storable(Worked(lines, {**running.borne_out(lines, former or {}), **rates}))


def worked_by(schedule: Schedule, method: Method, baselines: Baselines) -> dict[str, Worked]:
    """Return what `method` makes of each unit that it covers. Their other rates stay in force."""
    units = Units(schedule, baselines, [method.bm_unit] if method.bm_unit else None)
    worked = {
        code: units.reworked(code, {**schedule.rates_of(code), **method.rates}, method.baseline)
        for code in units.periods
    }
    if method.baseline and not any(each.baseline for each in worked.values()):
        raise Refused(NO_VOLUMES)
    if not any(each.lines for each in worked.values()):
        raise Refused("There are no volumes yet for the rates to apply to.")
    return worked


def lines_from_data(
    schedule: Schedule, method: Method, baselines: Baselines | None = None
) -> tuple[list[Line], list[str]]:
    """Return the lines that `method` fills in, and the Settlement Runs their volumes came from."""
    worked = worked_by(schedule, method, baselines or Baselines(Baseline.ZERO, {})).values()
    runs = {run for each in worked for run in each.runs}
    return [line for each in worked for line in each.lines], sorted(runs, key=run_order)


def worked_as_typed(
    schedule: Schedule, typed: Mapping[str, Sequence[Line]], baselines: Baselines
) -> dict[str, Worked]:
    """Return what each unit comes to if all its lines are replaced by those typed for it."""
    worked = {code: Worked(list(lines), {}) for code, lines in typed.items()}
    if rated := typed.keys() & schedule.rates.keys():
        units = Units(schedule, baselines, rated)
        worked |= {code: units.as_typed(code, typed[code]) for code in rated}
    return worked


def by_unit(lines: Iterable[Line]) -> dict[str, list[Line]]:
    grouped = defaultdict(list)
    for line in lines:
        grouped[line.bm_unit].append(line)
    return grouped


def _storable(worked: Worked) -> Worked:
    if any(max(line.fuel, line.savings) > LARGEST_COST for line in worked.lines):
        raise Refused(f"That rate makes one period’s fuel more than £{LARGEST_COST:,}. Check it.")
    return worked
