"""What a Lead Party does to the schedule of its draft."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from itertools import filterfalse
from uuid import UUID

from claims.actions.drafts import claim_of, edit_draft
from claims.models import Claim
from claims.queries.volumes import baseline_of, baselines_of
from claims.schedules.actions.price_changes import up_to_date
from claims.schedules.actions.storage import replace_lines
from claims.schedules.models import Schedule
from claims.schedules.queries.coverage import periods_to_cover
from claims.schedules.queries.from_data import Units, Worked, by_unit, worked_as_typed, worked_by
from claims.schedules.queries.stored_lines import read_lines
from claims.schedules.rules.lines import LARGEST_COST, LARGEST_VOLUME_MWH, Line
from claims.schedules.rules.rates import Method, Rates, methods_in_words
from p232site.accounts.models import User
from p232site.audit.actions import trail
from p232site.core.amounts import MONEY_PLACES, VOLUME_PLACES
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod
from pricing.rules.reallocation import apportion
from pricing.rules.volumes import Baseline

# Marks a unit whose volumes no longer come from Elexon's data, though its baseline still holds.
_REPLACED = {"runs": [], "replaced": True}


def part_for(*within: str | date) -> str:
    """Name the draft's part for a BM Unit or one day of it, so colleagues can edit other parts."""
    return "/".join(["schedule", *map(str, within)])


@change
def save_schedule(
    *, claim_id: UUID, lines: Sequence[Line], revision: int | None = None, by: User, now: datetime
) -> Schedule:
    """Put these lines in place of all that the draft holds. That ends every rate."""
    claim, schedule = _edit(claim_id, revision, by, now)
    _require_instructed(claim, lines)
    schedule.rates = {}
    replace_lines(schedule, lines)
    claim.method = []
    claim.volume_sources = {unit: old | _REPLACED for unit, old in claim.volume_sources.items()}
    return _saved(claim, schedule, by, now)


@change
def add_lines(
    *,
    claim_id: UUID,
    lines: Sequence[Line],
    overwrite: bool = False,
    revision: int | None = None,
    by: User,
    now: datetime,
    source: str = "a file",
) -> Schedule:
    """Merge in a file's lines. It may be out of date, so changing a figure needs `overwrite`."""
    claim, schedule = _edit(claim_id, revision, by, now)
    _require_instructed(claim, lines)
    kept, _ = compare_lines(schedule, lines, overwrite=overwrite)
    _store_typed(claim, by_unit([*kept, *lines]))
    return _saved(claim, schedule, by, now, f"Figures were taken from {source}.")


@change
def fill_from_data(
    *, claim_id: UUID, method: Method, revision: int | None = None, by: User, now: datetime
) -> Schedule:
    """Take volumes from Elexon's data, and work costs out from rates. All stay editable."""
    claim, schedule = _edit(claim_id, revision, by, now)
    _store(claim, worked_by(schedule, method, baselines_of(claim)))
    return _saved(claim, schedule, by, now)


@change
def save_methods(
    *,
    claim_id: UUID,
    methods: Mapping[str, Method],
    revision: int | None = None,
    by: User,
    now: datetime,
) -> Schedule:
    """Give each of these units exactly its method's rates, and any baseline's volumes.

    A rate that is taken away takes its costs with it.
    """
    # A colleague's open grid is put out of date only by a save that may have changed its unit.
    only = "" if len(methods) > 1 else part_for(next(iter(methods), "no unit"))
    claim = edit_draft(
        claim_id=claim_id, by=by, now=now, part=part_for(), revision=revision, only=only
    )
    schedule = schedule_of(claim)
    units = Units(schedule, baselines_of(claim), methods)
    _store(claim, {c: units.reworked(c, each.rates, each.baseline) for c, each in methods.items()})
    return _saved(claim, schedule, by, now)


@change
def open_with_volumes(*, claim_id: UUID, by: User, now: datetime) -> None:
    """Fill an untouched, empty schedule with whatever volumes Elexon's data suggests."""
    claim = claim_of(by, claim_id)
    if claim.schedule and not (claim.schedule.line_count or claim.revision_of(part_for())):
        with suppress(Refused):  # There is no data yet, which the schedule's page says.
            fill_from_data(claim_id=claim_id, method=Method(baseline_of(claim)), by=by, now=now)


def compare_lines(
    schedule: Schedule, lines: Sequence[Line], *, overwrite: bool
) -> tuple[list[Line], list[Line]]:
    """Return the stored lines that `lines` leave alone, and those of `lines` that change one."""
    held = {line.place: line for line in read_lines(schedule)}
    changed = [line for line in lines if held and held.pop(line.place, line) != line]
    if changed and not overwrite:
        first = changed[0]
        raise Refused(
            f"The file differs from figures already entered on {len(changed):,} of its rows, "
            f"starting with {first.bm_unit} in {SettlementPeriod(first.day, first.period)}. "
            "If the file is right, load it again with overwriting allowed."
        )
    return list(held.values()), changed


@change
def save_periods(
    *,
    claim_id: UUID,
    bm_unit: str,
    day: date,
    lines: Mapping[SettlementPeriod, Line | None],
    former_rates: Rates | None = None,
    revision: int | None = None,
    by: User,
    now: datetime,
) -> Schedule:
    """Change periods of one unit on one day, None clearing a period, and keep the rest.

    Any of `former_rates` that has ended is in force again if the figures are back to its own.
    """
    claim, schedule = _edit(claim_id, revision, by, now, bm_unit, day)
    _require_instructed(claim, filter(None, lines.values()))
    merged = {**lines_by_period(up_to_date(schedule), bm_unit), **lines}
    before = schedule.digest
    typed = list(filter(None, merged.values()))
    if former_rates:
        units = Units(schedule, baselines_of(claim), [bm_unit])
        _store(claim, {bm_unit: units.as_typed(bm_unit, typed, former_rates)})
    else:
        _store_typed(claim, {bm_unit: typed})
    how = "" if schedule.digest == before else "Figures were entered period by period."
    return _saved(claim, schedule, by, now, how)


@change
def spread_figures(
    *,
    claim_id: UUID,
    bm_unit: str,
    first: SettlementPeriod,
    last: SettlementPeriod,
    totals: Mapping[str, Decimal],
    revision: int | None = None,
    by: User,
    now: datetime,
) -> Schedule:
    """Share each total evenly over the instructed periods of a run, the odd pence going first.

    Headings that `totals` does not name stay as they are.
    """
    claim, schedule = _edit(claim_id, revision, by, now, bm_unit)
    instructed = periods_to_cover(claim.event, claim.party_id).get(bm_unit, [])
    run = [period for period in instructed if first <= period <= last]
    if not run:
        raise Refused(f"{bm_unit} has no instructed period from {first} to {last}.")
    for name, total in totals.items():
        most = len(run) * (LARGEST_VOLUME_MWH if name == "volume_mwh" else LARGEST_COST)
        if abs(total) > most:
            raise Refused(f"A total of {total:,} is too large for that run: the most is {most:,}.")
    lines = lines_by_period(up_to_date(schedule), bm_unit)
    evenly = dict.fromkeys(range(len(run)), Decimal(1))
    shares = {
        name: apportion(
            total, evenly, places=VOLUME_PLACES if name == "volume_mwh" else MONEY_PLACES
        )
        for name, total in totals.items()
    }
    for index, period in enumerate(run):
        line = lines.get(period) or Line(bm_unit, *period)
        lines[period] = Line(**line._asdict() | {name: shares[name][index] for name in shares})
    _store_typed(claim, {bm_unit: list(lines.values())})
    return _saved(claim, schedule, by, now, "Totals were spread evenly over runs of periods.")


@change
def remove_uninstructed(
    *, claim_id: UUID, revision: int | None = None, by: User, now: datetime
) -> Schedule:
    """Drop the lines whose instruction has been withdrawn or no longer qualifies."""
    claim, schedule = _edit(claim_id, revision, by, now)
    replace_lines(schedule, filter(_instructed_test(claim), read_lines(schedule)))
    return _saved(claim, schedule, by, now)


def schedule_of(claim: Claim) -> Schedule:
    if claim.schedule is None:
        raise Refused("A Fuel Security claim gives its costs by heading, with no schedule.")
    return claim.schedule


def lines_by_period(schedule: Schedule, bm_unit: str) -> dict[SettlementPeriod, Line]:
    lines = read_lines(schedule, only_unit=bm_unit)
    return {SettlementPeriod(line.day, line.period): line for line in lines}


def _edit(
    claim_id: UUID, revision: int | None, by: User, now: datetime, *within: str | date
) -> tuple[Claim, Schedule]:
    claim = edit_draft(claim_id=claim_id, by=by, now=now, part=part_for(*within), revision=revision)
    return claim, schedule_of(claim)


def _store_typed(claim: Claim, typed: Mapping[str, Sequence[Line]]) -> None:
    _store(claim, worked_as_typed(schedule_of(claim), typed, baselines_of(claim)))


def _store(claim: Claim, worked: Mapping[str, Worked]) -> None:
    """Store these units' lines and rates, and leave the other units as they are."""
    schedule = up_to_date(schedule_of(claim))
    rates = schedule.rates | {
        code: {heading: str(rate) for heading, rate in each.rates.items()}
        for code, each in worked.items()
    }
    schedule.rates = {code: given for code, given in rates.items() if given}
    for code, each in worked.items():
        if each.baseline:
            claim.baseline = each.baseline
            claim.volume_sources[code] = {"baseline": each.baseline, "runs": list(each.runs)}
    lines = [line for each in worked.values() for line in each.lines]
    if len(worked) == 1:
        replace_lines(schedule, lines, only_unit=next(iter(worked)))
    elif worked:
        others = (line for line in read_lines(schedule) if line.bm_unit not in worked)
        replace_lines(schedule, [*others, *lines])


def _methods_in_force(claim: Claim, schedule: Schedule) -> list[str]:
    """Say where each unit's volumes came from, and which of its rates still apply."""
    if not (claim.volume_sources or schedule.rates):
        return []
    methods = {}
    for code in schedule.units.values_list("code", flat=True):
        source = claim.volume_sources.get(code, {})
        baseline = Baseline(source["baseline"]) if source and "replaced" not in source else None
        methods[code] = Method.at(schedule.rates_of(code), baseline), tuple(source.get("runs", ()))
    return methods_in_words(methods)


def _saved(claim: Claim, schedule: Schedule, by: User, now: datetime, how: str = "") -> Schedule:
    by_hand = [step for step in claim.method if step != how and not step.startswith("For ")]
    claim.method = [*_methods_in_force(claim, schedule), *by_hand, *filter(None, [how])]
    claim.save(update_fields=["method", "baseline", "volume_sources"])
    trail.record("claim.schedule_saved", subject=claim, by=by, at=now, digest=schedule.digest)
    return schedule


def _instructed_test(claim: Claim) -> Callable[[Line], bool]:
    instructed = periods_to_cover(claim.event, claim.party_id)
    periods_of = cache(lambda code: set(instructed.get(code, ())))
    return lambda line: line.day_and_period in periods_of(line.bm_unit)


def _require_instructed(claim: Claim, lines: Iterable[Line]) -> None:
    if stray := next(filterfalse(_instructed_test(claim), lines), None):
        period = SettlementPeriod(stray.day, stray.period)
        raise Refused(f"{stray.bm_unit} had no black start instruction for {period}.")
