from decimal import Decimal
from io import BytesIO

import pytest
from django.urls import reverse
from python_calamine import CalamineWorkbook

from claims.actions.schedule import save_schedule
from claims.schedules.documents.exports import schedule_csv
from claims.schedules.documents.uploads import read_schedule
from claims.schedules.queries.stored_lines import read_lines
from p232site.core.errors import Refused
from p232site.files.tables import csv_bytes, xlsx_bytes
from tests.support.schedules import lines_for
from tests.support.uploads import check_file, confirmation, load_file

HEADINGS = ["BM Unit", "Settlement Date", "Settlement Period", "Fuel (£)", "Volume (MWh)"]


@pytest.fixture
def client(client_for, preparer):
    return client_for(preparer)


@pytest.fixture
def upload(client, draft):
    def post(content, name="mine.csv", **data):
        url = reverse("schedules:upload", args=[draft.reference])
        response = load_file(client, url, content, name, **data)
        draft.refresh_from_db()
        return response.text

    return post


def read(draft, content):
    return read_schedule(content, event=draft.event, party=draft.party, name="mine.csv")


def row(draft, *figures, unit="T_EXAM-1", offset=0):
    return [unit, *draft.event.first_period.shifted(offset), *figures]


def test_the_workbook_comes_with_periods_and_prices_and_goes_back_filled_in(client, draft, upload):
    content = client.get(reverse("schedules:workbook", args=[draft.reference, "xlsx"])).getvalue()
    book = CalamineWorkbook.from_filelike(BytesIO(content))
    headings, *rows = book.get_sheet_by_index(0).to_python()
    assert [(each[0], each[4]) for each in rows] == [("T_EXAM-1", 60)] * 3 + [("T_EXAM-2", 60)] * 3

    standing_by = [None, None, Decimal("1000.10"), None, None, None, Decimal("-0.5")]
    filled = [[*each[:5], *standing_by] for each in rows]
    page = upload(xlsx_bytes(headings, filled), "mine.xlsx")
    assert "Read 6 rows from mine.xlsx" in page
    assert "banner-warning" not in page
    assert (draft.schedule.net, draft.schedule.problems) == (Decimal("6180.60"), [])


def test_every_wrong_row_is_reported_at_once_and_the_draft_stays_as_it_was(draft, editor, upload):
    before = save_schedule(lines=lines_for(draft), **editor).digest
    rows = [
        row(draft, "5", "1"),
        row(draft, "five", "1", offset=1),
        row(draft, "5", "1e9", offset=2),
        row(draft, "5", "1", unit="T_RIVAL-1"),
        row(draft, "5", "1", offset=3),
        row(draft, "6", "1"),
    ]
    page = upload(csv_bytes(HEADINGS, rows))

    for problem in [
        "row 3: Fuel: “five” is not a number.",
        "row 4: Volume: “1e9” is more than 100,000.",
        "row 5: T_RIVAL-1 is not one of this claim",
        "row 6: T_EXAM-1 had no black start instruction for",
        "is already on row 2.",
    ]:
        assert problem in page
    assert draft.schedule.digest == before


@pytest.mark.parametrize(
    ("heading", "paragraph"),
    [
        ("Insurance (£)", "G2.1.4(e)(ii)"),
        ("Plant damage", "G2.1.4(e)(i)"),
        ("overheads", "G2.1.4(e)(iii)"),
        ("Loss of supply payments", "G2.1.4(f)"),
        ("BSCCo Charges", "G2.1.4(g)"),
    ],
)
def test_a_column_of_excluded_costs_is_refused_with_the_reason(draft, heading, paragraph):
    with pytest.raises(Refused) as refusal:
        read(draft, csv_bytes([*HEADINGS, heading], [row(draft, "5", "1", "9")]))
    assert f"Remove the column “{heading}”" in str(refusal.value)
    assert paragraph in str(refusal.value)


def test_a_misspelt_column_and_a_blank_row_are_pointed_out_but_a_typed_zero_counts(draft):
    rows = [row(draft, "0", "", "7"), row(draft, "", "", "", offset=1)]
    result = read(draft, csv_bytes([*HEADINGS, "Electrcity"], rows))

    assert [line.avoidable_cost for line in result.lines] == [0]
    assert "Nothing was taken from “Electrcity”" in result.warnings[0]
    assert result.warnings[1].startswith("1 row has no figures")


def test_a_file_adds_to_the_draft_and_shows_what_it_would_replace(client, draft, upload):
    upload(csv_bytes(HEADINGS, [row(draft, "5", "1")]))
    upload(csv_bytes(HEADINGS, [row(draft, "", ""), row(draft, "7", "1", offset=1)]))
    assert [line.fuel for line in read_lines(draft.schedule)] == [5, 7]

    url = reverse("schedules:upload", args=[draft.reference])
    check = check_file(client, url, csv_bytes(HEADINGS, [row(draft, "4", "1")]))
    assert f"T_EXAM-1, {draft.event.first_period}: Fuel (£) 5.00 becomes 4.00." in check.text
    assert [line.fuel for line in read_lines(draft.schedule)] == [5, 7]
    client.post(url, confirmation(check))
    draft.refresh_from_db()
    assert draft.schedule.fuel == 11


def test_the_check_warns_of_unread_columns_and_spares_figures_entered_since(client, draft, upload):
    url = reverse("schedules:upload", args=[draft.reference])
    check = check_file(client, url, csv_bytes([*HEADINGS, "Electrcity"], [row(draft, 4, 1, 7)]))
    assert "1 row would be added" in check.text
    assert "Nothing was taken from “Electrcity”" in check.text
    assert not read_lines(draft.schedule)

    upload(csv_bytes(HEADINGS, [row(draft, "5", "1")]))
    again = client.post(url, confirmation(check) | {"column-5": "left_out"}, follow=True)
    assert "Fuel (£) 5.00 becomes 4.00" in again.text
    assert [line.fuel for line in read_lines(draft.schedule)] == [5]


def test_a_schedules_own_csv_reads_back_the_same(draft, editor):
    lines = lines_for(draft, savings="12.34", volume_mwh="-0.001")
    result = read(draft, schedule_csv(save_schedule(lines=lines, **editor)))
    assert (result.lines, result.warnings) == (lines, [])
