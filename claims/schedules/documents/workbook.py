"""The workbook that a Lead Party fills in, with sheets for its rows, totals and guidance."""

from io import BytesIO
from typing import Any

from django.db.models import Sum

from claims.schedules.documents.exports import (
    PRICE_HEADING,
    TLM_HEADING,
    VOLUME_HEADING,
    workbook_table,
)
from claims.schedules.models import Schedule
from claims.schedules.rules.lines import HEADINGS, VOLUME_GUIDANCE
from p232site.files.tables import xlsx_bytes

_ROWS = "Costs and volumes"
_HOW = [
    f"Fill in each row of the sheet “{_ROWS}”, then upload this file to your claim.",
    "A blank beside a figure counts as zero. A blank row, or a column removed, stays as it is.",
    "You can add columns for your workings. Keep our headings: the sheet “Totals” looks them up.",
    "Formulas are welcome: costs are rounded to the penny, and volumes to 0.001 MWh.",
    "Leave out damage and injury, insurance, financing, overheads, loss-of-supply payments to the "
    "customer, and Trading and BSCCo Charges (G2.1.4).",
]


LONG_LINES = 5000


def schedule_workbook(schedule: Schedule) -> bytes:
    headings, rows = workbook_table(schedule)
    last_row = 1 + sum(unit.instructed_count for unit in schedule.units.all())

    def add_sheets(book: Any) -> None:
        _totals(book, schedule, headings, last_row)
        _guidance(book)

    return xlsx_bytes(headings, rows, name=_ROWS, add_sheets=add_sheets)


def _totals(book: Any, schedule: Schedule, headings: list[str], last_row: int) -> None:
    def column(heading: str) -> str:
        """Refer to a column by its heading, which stays true wherever others are added."""
        return f"INDEX('{_ROWS}'!$2:${max(last_row, 2)},0,MATCH(\"{heading}\",'{_ROWS}'!$1:$1,0))"

    lines = [
        (label, f"={'-' * (each.name == 'savings')}SUM({column(f'{each.label} (£)')})", amount)
        for each, (label, amount) in zip(HEADINGS, schedule.headings, strict=True)
    ]
    a, volume = len(lines) + 1, column(VOLUME_HEADING)
    product = f"{volume}*{column(PRICE_HEADING)}"
    if TLM_HEADING in headings:
        product += f"*IF(ISNUMBER({column(TLM_HEADING)}),{column(TLM_HEADING)},1)"
    # The braces make an array formula. A volume may be typed as "nil", which is no number.
    value = f"{{=SUM(IF(ISTEXT({volume}),0,ROUND({product},2)))}}"
    lines += [
        ("A: Avoidable Costs", f"=SUM(B1:B{a - 1})", schedule.avoidable_cost),
        ("B: value of the volume, at the prices shown", value, schedule.volume_value),
        ("Net (A − B)", f"=B{a}-B{a + 1}", schedule.net),
    ]
    sheet, pounds = book.add_worksheet("Totals"), book.add_format({"num_format": "£#,##0.00"})
    sheet.set_column(0, 0, 44)
    sheet.set_column(1, 1, 20)
    for row, (label, formula, amount) in enumerate(lines):
        sheet.write_string(row, 0, label)
        sheet.write_formula(row, 1, formula, pounds, amount)


def _guidance(book: Any) -> None:
    sheet, wrapped = book.add_worksheet("Guidance"), book.add_format({"text_wrap": True})
    sheet.set_column(0, 0, 110)
    columns = [f"{label}: {guidance}" for _, label, guidance in HEADINGS]
    for row, words in enumerate([*_HOW, "", *columns, f"Volume: {VOLUME_GUIDANCE}"]):
        sheet.write_string(row, 0, words, wrapped)


def is_long_schedule(schedule: Schedule) -> bool:
    """Whether the workbook is long enough, blank rows included, to write in the background."""
    lacking = schedule.units.aggregate(all=Sum("missing_count"))["all"] or 0
    return bool(schedule.line_count + lacking > LONG_LINES)


def workbook_file(reader: object, now: object, schedule_id: int | str) -> BytesIO:
    return BytesIO(schedule_workbook(Schedule.objects.get(pk=schedule_id)))


def table_file(reader: object, now: object, schedule_id: int | str) -> BytesIO:
    """Return the schedule's workbook for the committee, with no totals or guidance sheet."""
    return BytesIO(xlsx_bytes(*workbook_table(Schedule.objects.get(pk=schedule_id))))
