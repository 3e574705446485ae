"""A plan in words and counts, plain enough to be kept as JSON."""

from collections.abc import Collection, Iterator
from datetime import timedelta
from itertools import islice
from operator import itemgetter
from typing import TypedDict

from p232site.core.london import format_date
from p232site.core.periods import PERIOD_LENGTH, SettlementPeriod, periods_in_day
from pricing.reference.models.stores import STORES
from pricing.reference.queries.load_plans import Difference, Plan
from pricing.reference.readers.reading import Key, Kind, Reading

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


def report(plan: Plan) -> Report:
    reading, kind = plan.reading, plan.reading.kind
    describe = STORES[kind].describe

    def examples(differences: dict[Key, Difference]) -> list[list[str]]:
        first = islice(differences.items(), EXAMPLES)
        return [[kind.item(key), describe(d.before), describe(d.after)] for key, d in first]

    passed_over = len(plan.held) + plan.superseded
    notes = list(dict.fromkeys(reading.notes))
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
        from_insights=reading.indicative or "elexonBmUnit" in reading.headings.values(),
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
        revisions=examples(plan.revised),
        differences=examples(plan.held),
    )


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


def _gaps(reading: Reading) -> list[str]:
    """The runs of periods that are missing between its first and its last."""
    if reading.kind not in (Kind.PRICES, Kind.MARKET_INDEX):
        return []
    periods = reading.values if reading.kind is Kind.PRICES else {k[:2] for k in reading.values}
    runs = list(_missing_runs(periods))
    gaps = [str(a) if a == b else f"{a} to {b}" for a, b in runs[:EXAMPLES]]
    return gaps + ([f"{len(runs) - EXAMPLES:,} more gaps"] if len(runs) > EXAMPLES else [])


def _missing_runs(periods: Collection[Key]) -> Iterator[tuple[SettlementPeriod, SettlementPeriod]]:
    first, last = SettlementPeriod(*min(periods)), SettlementPeriod(*max(periods))
    if (last.end - first.start) // PERIOD_LENGTH == len(periods):
        return
    day, number = first
    for period in sorted(periods):
        if period != (day, number):
            yield SettlementPeriod(day, number), SettlementPeriod(*period).shifted(-1)
        day, number = period[0], period[1] + 1
        if number > periods_in_day(day):
            day, number = day + timedelta(days=1), 1
