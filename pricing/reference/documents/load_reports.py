"""Reports of what a load changes, in words and counts that can be stored as JSON."""

from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from operator import itemgetter
from typing import NotRequired, TypedDict

from p232site.core.errors import Refused
from p232site.core.london import format_date
from p232site.files.tables.previews import remarks
from pricing.reference.documents.gaps import gaps_in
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
    added, revised, held = plan.count("added"), plan.count("revised"), plan.count("held")
    passed_over = held + plan.superseded + plan.outranked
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
        added=added,
        revised=revised,
        unchanged=len(reading.values) - added - revised - passed_over,
        skipped=reading.skipped + passed_over,
        held=held,
        notes=notes,
        gaps=gaps_in(reading),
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
    yield from (f"  {line}" for line in remarks([], report["ignored"]))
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
