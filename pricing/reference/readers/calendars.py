"""Bank holidays and the Payment Calendar."""

from p232site.core.business_days import bank_holidays
from p232site.files.tables import Column, Document, cells, has_table
from pricing.reference.readers.reading import Reading
from pricing.reference.readers.runs import RUN

HOLIDAY = [
    Column("Date", cells.day, "day"),
    Column("Bank holiday", cells.Text(150), "holiday", "holiday name", "title"),
]
PAYMENTS = [
    Column("Settlement Date", cells.day, "settlement day"),
    Column("Initial Payment Date", cells.day, "payment date", "sf payment date", blank=None),
    Column(RUN.name, cells.code, *RUN.names[1:], default="SF"),
]
_SATURDAY = 5


def read_holidays(document: Document, reading: Reading) -> bool:
    ours = [sheet for sheet in document.sheets if sheet.name.startswith("england-and-wales")]
    document = Document(document.name, ours or document.sheets)
    if not has_table(document, HOLIDAY):
        return False
    named = ours or has_table(document, [Column("Bank holiday", str, "holiday", "holiday name")])
    if not (named or reading.may_guess(document, "it does not call its dates holidays")):
        return False
    with reading.table(document, HOLIDAY) as table:
        reading.keep(table, [(row, (day,), (name, True)) for row, day, name in table])
    if ours:
        # GOV.UK lists whole years, so a holiday that it leaves out has been moved or cancelled.
        reading.notes.append("Only the holidays of England and Wales are read.")
        for year in {day.year for (day,) in reading.values}:
            for day, name in bank_holidays(year).items():
                if day.weekday() < _SATURDAY:
                    reading.values.setdefault((day,), (name, False))
    return True


def read_payment_calendar(document: Document, reading: Reading) -> bool:
    if not has_table(document, PAYMENTS):
        return False
    with reading.table(document, PAYMENTS) as table:
        initial = [(row, (day,), (paid,)) for row, day, paid, run in table if run == "SF"]
        for row, (day,), (paid,) in initial:
            if paid is None or paid <= day:
                table.add_problem(row, "It needs a payment date after its Settlement Date.")
        reading.skip(len(table) - len(initial), "Runs other than Initial Settlement (SF)")
        reading.keep(table, initial)
    return True
