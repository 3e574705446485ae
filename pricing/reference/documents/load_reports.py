"""Reports of what a load changes, in words and counts that can be stored as JSON."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from datetime import date, timedelta
from itertools import groupby, islice
from operator import itemgetter
from typing import NotRequired, TypedDict

from p232site.core.errors import Refused
from p232site.core.london import end_of_day, format_date, start_of_day
from p232site.core.periods import PERIOD_LENGTH, SettlementPeriod, periods_in_day
from pricing.reference.models.stores import STORES
from pricing.reference.queries.load_plans import Difference, Plan
from pricing.reference.readers.guesses import refusal_of, warning_about
from pricing.reference.readers.reading import BY_UNIT, Key, Kind, Reading

ATTRIBUTION = "Contains BMRS data © Elexon Limited copyright and database right {year}."

EXAMPLES = 10


class Report(TypedDict):
    name: str
    kind: str
    span: str
    from_insights: bool
    added: int
    revised: int
    unchanged: int
    skipped: int
    held: int
    notes: list[str]
    gaps: list[str]
    headings: list[list[str]]
    ignored: list[str]
    sample: list[list[str]]
    revisions: list[list[str]]
    differences: list[list[str]]
    guess: NotRequired[str]  # a warning, if the file's kind is only a guess
    doubts: NotRequired[list[str]]
    contradictions: NotRequired[list[list[str]]]
    records_version: NotRequired[str]  # a digest of the differing figures, if not all are shown


def report(plan: Plan) -> Report:
    reading, kind = plan.reading, plan.reading.kind
    describe = STORES[kind].describe
    passed_over = len(plan.held) + plan.superseded + plan.outranked
    notes = list(dict.fromkeys(reading.notes))
    if empty := _empty_days(reading):
        notes.append(f"Insights had nothing for {empty}.")
    if plan.outranked:
        notes.append(f"Figures held from a later Settlement Run: {plan.outranked:,} skipped.")
    if plan.superseded:
        notes.append(
            f"Figures that a later one of these files revises: {plan.superseded:,} skipped."
        )
    for day, is_business_day in plan.calendar.items():
        verb = "becomes" if is_business_day else "stops being"
        notes.append(f"{format_date(day)} {verb} a Business Day.")
    return Report(
        name=reading.name,
        kind=kind.label,
        span=_span(reading),
        from_insights=reading.indicative
        or kind in BY_UNIT
        or "elexonBmUnit" in reading.headings.values(),
        added=len(plan.added),
        revised=len(plan.revised),
        unchanged=len(reading.values) - len(plan.added) - len(plan.revised) - passed_over,
        skipped=reading.skipped + passed_over,
        held=len(plan.held),
        notes=notes,
        gaps=_gaps(reading),
        headings=[list(pair) for pair in reading.headings.items()],
        ignored=reading.ignored,
        sample=[[kind.item(k), describe(v)] for k, v in islice(reading.values.items(), 3)],
        revisions=_examples(kind, plan.revised),
        differences=_examples(kind, plan.held),
        guess=reading.guess and warning_about(reading),
        doubts=plan.doubts,
        contradictions=_examples(kind, plan.contradictions),
    )


def _examples(kind: Kind, differences: dict[Key, Difference]) -> list[list[str]]:
    first, describe = islice(differences.items(), EXAMPLES), STORES[kind].describe
    return [[kind.item(key), describe(d.before), describe(d.after)] for key, d in first]


def refuse_doubtful(plans: Iterable[Plan]) -> None:
    """Refuse any file whose kind is a guess that is weak, or that the evidence contradicts."""
    problems = []
    for plan in (each for each in plans if each.must_be_told):
        problems.append(refusal_of(plan.reading, plan.doubts))
        examples = _examples(plan.reading.kind, plan.contradictions)
        problems += ["  {}: {} before; this file has {}.".format(*row) for row in examples]
    if problems:
        raise Refused(*problems)


def report_lines(report: Report) -> Iterator[str]:
    yield (
        "{name}: {kind}{on}{span}: {added} added, {revised} revised, {unchanged} unchanged, "
        "{skipped} skipped."
    ).format(**report, on=", " if report["span"] else "")
    yield from (f"  {note}" for note in report["notes"])
    yield from (f"  Missing: {gap}." for gap in report["gaps"])
    if report["held"]:
        yield (
            f"  Settled figures that Insights gives differently: {report['held']:,} kept as they "
            "were. Add --replace-settled to replace them."
        )
        yield from ("    {}: {}; Insights has {}.".format(*row) for row in report["differences"])


def _span(reading: Reading) -> str:
    if reading.kind is Kind.BM_UNITS:
        return ""
    days = set(map(itemgetter(0), reading.values))
    words = (lambda day: f"{day:%B %Y}") if reading.kind is Kind.RPI else format_date
    return " to ".join(dict.fromkeys([words(min(days)), words(max(days))]))


def _empty_days(reading: Reading) -> str:
    answered = set(map(itemgetter(0), reading.values)) if reading.asked_for else set()
    runs = (list(run) for got, run in groupby(reading.asked_for, answered.__contains__) if not got)
    return ", ".join(" to ".join(map(format_date, dict.fromkeys((r[0], r[-1])))) for r in runs)


def _gaps(reading: Reading) -> list[str]:
    """Describe the periods that are missing between the file's first day and its last."""
    if reading.kind in BY_UNIT:
        return _gaps_by_unit(reading.values)
    if reading.kind not in (Kind.PRICES, Kind.MARKET_INDEX):
        return []
    periods = reading.values if reading.kind is Kind.PRICES else {k[:2] for k in reading.values}
    runs = list(_missing_runs(periods))
    gaps = [str(a) if a == b else f"{a} to {b}" for a, b in runs]
    if len(gaps) <= EXAMPLES:
        return gaps
    return [*gaps[: EXAMPLES - 1], f"{len(gaps) - EXAMPLES:,} more gaps", gaps[-1]]


def _gaps_by_unit(keys: Collection[Key]) -> list[str]:
    first, last = min(map(itemgetter(0), keys)), max(map(itemgetter(0), keys))
    whole = _periods_from(first, last)
    short = [
        (unit, whole - n) for unit, n in Counter(map(itemgetter(2), keys)).items() if n < whole
    ]
    gaps = [f"{count:,} of the {whole:,} periods of {unit}" for unit, count in short[:EXAMPLES]]
    return gaps + ([f"periods of {len(short) - EXAMPLES:,} more units"] if short[EXAMPLES:] else [])


def _periods_from(first: date, last: date) -> int:
    return (end_of_day(last) - start_of_day(first)) // PERIOD_LENGTH


def _missing_runs(periods: Collection[Key]) -> Iterator[tuple[SettlementPeriod, SettlementPeriod]]:
    day, number, last_day = min(periods)[0], 1, max(periods)[0]
    if _periods_from(day, last_day) == len(periods):
        return
    for period in [*sorted(periods), (last_day + timedelta(days=1), 1)]:
        if period != (day, number):
            yield SettlementPeriod(day, number), SettlementPeriod(*period).shifted(-1)
        day, number = period[0], period[1] + 1
        if number > periods_in_day(day):
            day, number = day + timedelta(days=1), 1
