"""The totals and questions on the check page of a Party's schedule or a committee's revision."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal

from claims.schedules.documents.unknown_columns import LEFT_OUT
from claims.schedules.documents.uploads import ScheduleFile
from claims.schedules.models import Schedule
from claims.schedules.queries.from_data import Worked
from claims.schedules.queries.totals_after import totals_after
from claims.schedules.rules.lines import HEADINGS, Line
from p232site.core.amounts import MONEY_PLACES, format_number
from p232site.core.periods import SettlementPeriod
from p232site.files.actions.uploads import Change, Question, SentTable
from p232site.files.tables.cells import quoted

_ANSWERS = {
    **{name: f"Add it to {label}" for name, label, _ in HEADINGS},
    "volume_mwh": "Add it to Volume",
    LEFT_OUT: "Leave it out: it is no part of the claim",
}
_LABELS = {
    **{name: f"{label} (£)" for name, label, _ in HEADINGS},
    "volume_mwh": "Volume (MWh)",
    "tlm": "Loss multiplier",
}
_MOST_NAMED = 5


def changes_to(schedule: Schedule, lines: list[Line]) -> list[Change]:
    after = totals_after(schedule, lines)
    return [
        *(
            Change(label, was, now)
            for (label, was), (_, now) in zip(schedule.headings, after.headings, strict=True)
        ),
        Change("A: Avoidable Costs", schedule.avoidable_cost, after.avoidable_cost),
        Change("Volume (MWh)", schedule.volume_mwh, after.volume_mwh, is_volume=True),
        Change("B: value of the volume", schedule.volume_value, after.volume_value),
        Change("A − B", schedule.net, after.net),
    ]


def replacements(held: Iterable[Line], changed: Sequence[Line]) -> Iterator[str]:
    """Say how the first few changed lines differ from those held, in case the file is old."""
    named = {line.place: line for line in changed[:_MOST_NAMED]}
    for old in held:
        if new := named.get(old.place):
            differences = "; ".join(
                f"{label} {_written(getattr(old, name))} becomes {_written(getattr(new, name))}"
                for name, label in _LABELS.items()
                if getattr(old, name) != getattr(new, name)
            )
            yield f"{old.bm_unit}, {SettlementPeriod(*old.day_and_period)}: {differences}."
    if len(changed) > _MOST_NAMED:
        yield f"Changed rows not listed here: {len(changed) - _MOST_NAMED:,}."


def rates_ended(schedule: Schedule, worked: Mapping[str, Worked]) -> Iterator[str]:
    """Say which units' rates a file would end, by giving other figures than theirs (VOLUME-4)."""
    if units := [code for code, each in worked.items() if each.rates != schedule.rates_of(code)]:
        more = f" and {len(units) - _MOST_NAMED:,} more" if units[_MOST_NAMED:] else ""
        yield (
            f"It changes costs that came from a rate for {', '.join(units[:_MOST_NAMED])}{more}. "
            "That rate would end, and those costs would no longer follow the volumes."
        )


def _written(figure: Decimal | None) -> str:
    return "blank" if figure is None else f"{figure:,f}"


def column_questions(file: ScheduleFile) -> list[Question]:
    """Ask what each unrecognised column of figures holds."""
    return [
        Question(
            f"column-{column.position}",
            f"What is {quoted(column.heading)}?",
            f"Its figures add up to {format_number(column.total, MONEY_PLACES)}.",
            list(_ANSWERS.items()),
            column.answer,
        )
        for column in file.unknown
    ]


def column_answers(sent: SentTable) -> dict[int, str]:
    """Return the answers to `column_questions`, by the column's position."""
    return {
        int(name.removeprefix("column-")): answer
        for name, answer in sent.arguments.items()
        if name.startswith("column-") and answer in _ANSWERS
    }
