"""Uploading a schedule: for a Lead Party's draft, and for the committee's revision of a claim."""

from functools import cached_property
from typing import Any, TypeVar

from claims.schedules.documents.unknown_columns import LEFT_OUT
from claims.schedules.documents.uploads import ScheduleFile
from claims.schedules.models import Schedule
from claims.schedules.queries.totals_after import totals_after
from claims.schedules.rules.lines import HEADINGS, Line
from p232site.core.amounts import MONEY_PLACES, format_number
from p232site.core.forms import Form
from p232site.files.tables.cells import quoted
from p232site.files.views.uploads import Change, Question, TableUploadView

_Form = TypeVar("_Form", bound=Form)

_ANSWERS = {
    **{name: f"Add it to {label}" for name, label, _ in HEADINGS},
    "volume_mwh": "Add it to Volume",
    LEFT_OUT: "Leave it out: it is no part of the claim",
}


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


class ScheduleUploadView(TableUploadView[_Form, ScheduleFile]):
    """`read` gives the lines as they would stand: pass it `answers`, and lay it over those held."""

    @property
    def schedule(self) -> Schedule:
        raise NotImplementedError

    @cached_property
    def answers(self) -> dict[int, str]:
        sent = (
            (name.removeprefix("column-"), answer) for name, answer in self.request.POST.items()
        )
        return {
            int(at): str(answer) for at, answer in sent if at.isdecimal() and answer in _ANSWERS
        }

    def questions(self, content: ScheduleFile) -> list[Question]:
        return [
            Question(
                f"column-{column.position}",
                f"What is {quoted(column.heading)}?",
                f"Its figures add up to {format_number(column.total, MONEY_PLACES)}.",
                list(_ANSWERS.items()),
                column.answer,
            )
            for column in content.unknown
        ]

    def changes(self, content: ScheduleFile, data: dict[str, Any]) -> list[Change]:
        return changes_to(self.schedule, content.lines)
