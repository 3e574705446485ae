import io
import zipfile
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
import xlsxwriter
import xlwt

from p232site.core.errors import Refused
from p232site.files.tables import PERIOD, Column, cells, limits, read_rows, read_table
from tests.support.saving import as_ods, as_xls, as_xlsx, zipped

PARTY = Column("Party", cells.code)
VOLUME = Column("Volume", cells.volume)
COST = Column("Cost", cells.money, default=Decimal(0))
SHARE = Column("Share", cells.percentage)


def read(content, *columns):
    content = content.encode() if isinstance(content, str) else content
    return read_rows(content, columns or [PARTY, VOLUME], name="it.csv")


def refusal(content, *columns):
    with pytest.raises(Refused) as refused:
        read(content, *columns)
    return str(refused.value)


def test_every_wrong_row_is_reported_at_once_with_the_callers_own():
    content = b"Title\n\nParty,Volume\nA,1\nB,NaN\nC,\nD,1.2345\nE,\nF,2\nG,1,000\n"

    def check():
        with read_table(content, [PARTY, VOLUME], name="it.csv") as table:
            assert list(table) == [(4, "A", 1), (9, "F", 2)]
            table.add_problem(9, "F is not a Party.")

    with pytest.raises(Refused) as refused:
        check()
    assert refused.value.problems == (
        "it.csv, row 5: Volume: “NaN” is not a number.",
        "it.csv, row 6: Volume is blank. The same goes for row 8.",
        "it.csv, row 7: Volume: “1.2345” has more than 3 decimal places.",
        "it.csv, row 9: F is not a Party.",
        "it.csv, row 10: It has more cells than there are headings. Look for a stray separator.",
    )


def test_a_very_long_list_of_problems_is_cut_short_and_counted():
    problems = refusal("Party,Volume\n" + "".join(f"A,x{n}\n" for n in range(250))).splitlines()
    assert len(problems) == 201
    assert problems[-1] == "it.csv: There are 50 more problems after these."


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *[("£1,234.50", "1234.5"), ("(£1,234.50)", "-1234.5"), ("-£3", "-3"), ("3-", "-3")],
        *[("−3", "-3"), ("1 234.5", "1234.5"), ("GBP 7", "7"), ("7 £", "7"), ("£ -", "0")],
        *[("1.5E+3", "1500"), (".5", "0.5"), ("0.30000000000000004", "0.3"), ("1'234", "1234")],
    ],
)
def test_money_is_read_as_people_write_it(cell, value):
    assert cells.money(cell) == Decimal(value)


@pytest.mark.parametrize(
    "cell", ["NaN", "inf", "1e99", "$5", "1,23", "5%", "1_000", "--5", "(-5)", "0.001", "#REF!"]
)
def test_what_is_not_an_exact_sum_of_money_is_refused(cell):
    with pytest.raises(Refused):
        cells.money(cell)


@pytest.mark.parametrize(
    "cell",
    [
        *["3/4/24", "03.04.2024", "2024-04-03", "20240403", "2024/04/03", "45385", "03APR2024"],
        *["Wed 3rd April 2024", "April 3, 2024", "03/04/2024 00:00", "2024-04-02T23:00:00Z"],
    ],
)
def test_dates_are_read_day_first(cell):
    assert cells.day(cell) == date(2024, 4, 3)


@pytest.mark.parametrize(
    ("content", "volumes"),
    [
        ('Party,Volume\nA,"1,234"\nB,2', ["1234", "2"]),
        ("Party;Volume\nA;1,234\nB;2,5", ["1.234", "2.5"]),
        ("Party;Volume\nA;1.234\nB;2,5", ["1234", "2.5"]),
        ("Party;Volume\nA;1.234\nB;2.5", ["1.234", "2.5"]),
        ("sep=;\nParty;Volume\nA;1,5", ["1.5"]),
    ],
)
def test_the_decimal_mark_is_the_one_that_the_file_shows(content, volumes):
    assert [volume for _, volume in read(content)] == list(map(Decimal, volumes))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "it.csv: It is empty."),
        ("Party,Volume\n", "headings but no rows"),
        ("A,1\nB,2", "It needs these columns: Party, Volume."),
        ("Party,Amount\nA,1", "no column for “Volume”. Its headings are “Party”, “Amount”."),
        ("Party,Volume,volume (MWh)\nA,1,2", "Columns 2 and 3 could each be “Volume”"),
        ("Party,Volume (kWh)\nA,1", "“Volume (kWh)” must be in MWh"),
        ("Party,volume_mw\nA,1", "“volume_mw” must be in MWh"),
        ("Party;Volume\nA;1,234", "“1,234” could have a decimal mark or a thousands separator"),
        ('Party,Volume\nA,"1,000"\nB,"1,50"', "“1,000” could have a decimal mark"),
        ('Party,Volume\nA,1.5\nB,"1,5"', "row 3: Volume: “1,5” is not a number"),
        ("Party,Volume\nA,1\nB,2\nTotal,4", "row 4: It looks like a total, but is not"),
        ("Party,Volume\nA,1\n\nB", "row 4: Volume is blank"),
        ("Party,Volume\nA,1\nTotal Gas,x", "row 3: Volume: “x” is not a number"),
        ('Party,Volume,Note\nA,1,"open\nB,2,\nC,3,', "row 2: A quotation mark"),
        (b"%PDF-1.7", "It is a PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not text or a spreadsheet"),
        (b"PK\x03\x04 and no more", "It is damaged"),
        (zipped({"volumes.csv": "Party,Volume"}), "It is an archive"),
        ('[{"party": "A", "volume": NaN}]', "it.csv, record 1: Volume: “NaN” is not a number"),
        ('{"data": [{"party": ', "JSON is broken or cut short"),
        ("<a><b></a>", "XML is broken"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_file_that_could_be_misread_is_refused_with_its_cause(content, cause):
    assert cause in refusal(content)


def test_a_total_is_left_out_but_a_party_called_total_is_not():
    rows = read("Party,Volume\nA,1\nTotal Gas,2\nTOTAL,7\nB,3\nTotal,13")
    assert [party for party, _ in rows] == ["A", "TOTAL GAS", "TOTAL", "B"]


@pytest.mark.parametrize(
    ("rows", "parties"),
    [
        ("A,1|A,2|A Total,3|B,4|B Total,4", "A A B"),
        ("A,1|B,2|Subtotal,3|C,4|Subtotal,4|Grand total,7", "A B C"),
        ("A,1|B,2|Total,3|C,4|D,5|Total,9|Total,12", "A B C D"),
        ("A,1|B,2|,3", "A B"),
        ("A,1|TOTAL,1|B,1", "A TOTAL B"),
        ("A,1|B,1|TOTAL,5|A,1|TOTAL,6", "A B TOTAL A TOTAL"),
        ("A\u200b,1|A,1", "A A"),
    ],
)
def test_no_sum_is_counted_as_a_party_and_no_party_as_a_sum(rows, parties):
    found = read("Party,Volume\n" + rows.replace("|", "\n"))
    assert [party for party, _ in found] == parties.split()


def test_a_day_can_end_at_24_00():
    assert cells.moment("2024-06-03T24:00") == datetime(2024, 6, 3, 23, tzinfo=UTC)


def test_a_wrong_row_is_never_passed_over_as_a_total():
    content = (
        "Party,Date,Period,Volume\nA,15/4/24,1,1\nA Total,,,1\nTotal Gas,31/4/24,1,2\nTotal,,,3"
    )
    assert refusal(content, PARTY, PERIOD, VOLUME).splitlines() == [
        "it.csv, row 4: Settlement Date: “31/4/24” is not a date. Write it like 27/03/2026."
    ]
    assert "row 3: Volume: “x”" in refusal("Party,Volume\nA,1\nTOTAL,x\nB,2")
    assert "row 5: It looks like a total" in refusal("Party,Volume\nA,1\nTotal,1\nB,2\nTotal,2")
    assert "row 4: Party is blank" in refusal("Party,Volume\nA,1\nB,2\n,4")
    assert "row 4: It looks like a total" in refusal("Party,Volume\nA,1\nB,2\nTotal,4")


@pytest.mark.parametrize(
    "content",
    [
        "Settlement Date,Start time (UTC)\n15/04/2024,23:30",
        "Date,Time (UTC)\n14/04/2024,23:30",
        "Date,Time (GMT/BST)\n15/04/2024,00:30 - 01:00",
    ],
)
def test_a_time_on_its_own_goes_with_the_right_day(content):
    assert read(content, PERIOD) == [((date(2024, 4, 15), 2),)]


def test_a_row_of_units_is_no_data_unless_they_are_the_wrong_ones():
    assert read("Party,Volume\n,(MWh)\nA,1") == [("A", 1)]
    assert "must be in MWh" in refusal("Party,Volume\n,kWh\nA,1")


def test_a_line_added_in_windows_does_not_garble_the_rest():
    content = "Party\nÉcole £\n".encode() + "Café £".encode("cp1252")
    assert read(content, Column("Party", cells.text)) == [("École £",), ("Café £",)]


def test_rows_deep_in_a_long_file_keep_their_numbers_and_their_checks():
    rows = ["Party,Volume", *["A,1"] * 1200, "", "B,x", *["A,1"] * 1200, "Total,"]
    assert refusal("\n".join(rows)) == "it.csv, row 1203: Volume: “x” is not a number."


def test_a_table_says_which_columns_it_did_not_use():
    with read_table(b"Party,Cots\nA,5", [PARTY, COST]) as table:
        assert (list(table), table.ignored) == ([(2, "A", 0)], ["Cots"])


@pytest.mark.parametrize(
    "content",
    [
        "Date,SP\n27/10/2024,3\n27/10/2024,5",
        "Timestamp\n2024-10-27T00:00:00Z\n2024-10-27T01:00:00Z",
        "Start time\n2024-10-27 01:00+01:00\n27/10/2024 01:00 GMT",
        "Date (UTC)\n27/10/2024 00:00\n27/10/2024 01:00",
        "Date,Time\n27/10/2024,01:00 BST\n27/10/2024,1:00 GMT",
        "Date,Period\n2024-10-26T23:00:00Z,3\n2024-10-27 01:00,5",
    ],
)
def test_a_period_is_known_by_its_number_or_its_start(content):
    assert read(content, PERIOD) == [((date(2024, 10, 27), 3),), ((date(2024, 10, 27), 5),)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Date,Period\n15/04/2024,49", "15 April 2024 has no period 49"),
        ("Date,Period\n31/03/2024,47", "its periods run from 1 to 46"),
        ("Date,Period\n15/04/2024,0", "has no period 0"),
        ("Date,Period\n04/12/2024,1\n04/13/2024,1", "row 3: Settlement Date: “04/13/2024” has the"),
        ("Date,Period\n04/01/2024,1\n04/02/2024,1\n04/03/2024,1", "seem to have the month first"),
        ("Date,Period\n" + "04/01/2024,1\n04/02/2024,1\n" * 48, "seem to have the month first"),
        ("Date,Period\n15/04/2024 09:00,1", "period 1 does not start at 09:00"),
        ("Timestamp\n27/10/2024 01:30", "01:30 on 27 October 2024 happens twice"),
        ("Timestamp\n31/03/2024 01:30", "does not exist"),
        ("Timestamp\n15/04/2024 09:10", "not the start of a Settlement Period"),
        ("Date\n15/04/2024", "no column for “Settlement Period”"),
    ],
    ids=lambda value: value[:24],
)
def test_a_period_that_is_impossible_or_ambiguous_is_refused(content, cause):
    assert cause in refusal(content, PERIOD)


@pytest.mark.parametrize("write", [as_xlsx, as_xls, as_ods])
def test_a_workbook_keeps_its_row_numbers_times_and_digits(write):
    clocks = [datetime.fromisoformat(f"2024-01-15 {clock}") for clock in ("00:00", "23:30")]
    rows = [[], [None, "From", "Volume"], *([None, at, Decimal("1.234")] for at in clocks)]
    with read_table(write({"A": rows}), [Column("From", cells.moment), VOLUME]) as table:
        assert list(table) == [
            (row, at.replace(tzinfo=UTC), Decimal("1.234")) for row, at in enumerate(clocks, 3)
        ]


def xlsx_with_an_error():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Share", "Cost"])
        sheet.write(1, 0, 0.4, book.add_format({"num_format": "0.0%"}))
        sheet.write_formula(1, 1, "=Z1", None, "#REF!")
    return content.getvalue()


def xls_with_an_error():
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("A")
    sheet.write(0, 0, "Share")
    sheet.write(0, 1, "Cost")
    sheet.write(1, 0, 0.4, xlwt.easyxf(num_format_str="0%"))
    sheet.row(1).set_cell_error(1, "#REF!")
    book.save(content)
    return content.getvalue()


def ods_with_an_error():
    share = b'<table:table-cell office:value-type="percentage" office:value="0.4"/>'
    error = (
        b'<table:table-cell office:value-type="string" office:string-value="" '
        b'calcext:value-type="error"><text:p>#REF!</text:p></table:table-cell>'
    )
    return as_ods({"A": [["Share", "Cost"], [share, error]]})


@pytest.mark.parametrize("make", [xlsx_with_an_error, xls_with_an_error, ods_with_an_error])
def test_an_error_cell_is_no_blank_and_a_percentage_is_no_fraction(make):
    assert read(make(), SHARE) == [(40,)]
    assert refusal(make(), SHARE, COST) == "it.csv, row 2: Cost: “#REF!” is not a number."


def edited(workbook, old, new):
    with zipfile.ZipFile(io.BytesIO(workbook)) as book:
        return zipped({name: book.read(name).replace(old, new) for name in book.namelist()})


def test_a_formula_that_was_never_worked_out_is_no_blank():
    workbook = edited(
        as_xlsx({"A": [["Party", "Cost"], ["A", "=1+1"]]}), b"<v>0</v></c></row>", b"<v/></c></row>"
    )
    assert "a formula with no saved result" in refusal(workbook, PARTY, COST)


def test_two_sheets_that_could_each_be_the_table_are_refused():
    table = [["Party", "Volume"], ["A", 1]]
    assert "“Draft” and “Final”" in refusal(as_xlsx({"Draft": table, "Final": table}))


@pytest.mark.parametrize(
    ("limit", "content", "cause"),
    [
        ({"FILE_BYTES": limits.MEGABYTE}, "x" * (limits.MEGABYTE + 1), "larger than 1 MB"),
        ({}, "Party,Volume" + "\n" * 2_100_000 + "A,1", "more than 2,000,000 rows"),
        ({}, "Party,Volume" + ",x" * 500 + "\nA,1", "more than 500 columns"),
        ({}, "," * 2 * limits.MEGABYTE, "a line more than 1 MB long"),
        ({"ROWS": 5}, "[" + "{}," * 200 + "{}]", "records. Split it"),
        ({"ROWS": 5}, "<a>" + "<b c='1'/>" * 6 + "</a>", "records. Split it"),
        ({"SHEETS": 1}, '{"a": [{}], "b": [{}]}', "more than 1 sheets"),
        ({}, "[" * 100_000, "more than 20 levels"),
        ({}, '{"a":' * 30 + "1" + "}" * 30, "more than 20 levels"),
        ({}, "<a>" * 30, "more than 20 levels"),
        ({}, '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities, which are never read"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_past_a_limit_is_refused(monkeypatch, limit, content, cause):
    for name, value in limit.items():
        monkeypatch.setattr(limits, name, value)
    assert cause in refusal(content)


def test_a_small_workbook_that_would_fill_the_memory_is_refused():
    workbook = as_xlsx({"A": [["Party", "Volume"], ["A", 1]]})
    scattered = b"".join(b'<c r="XFD%d"><v>1</v></c>' % (200 * n) for n in range(1, 9000))
    scattered = edited(workbook, b'<c r="B2"', scattered + b'<c r="B2"')
    assert "spreads over more than" in refusal(scattered)
    # Its index says that the last part unpacks to 2 GB.
    size = workbook.rindex(b"PK\x01\x02") + 24
    swollen = workbook[:size] + (2**31).to_bytes(4, "little") + workbook[size + 4 :]
    assert "unpacks to more than 1,024 MB" in refusal(swollen)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(Refused, match=r"gone\.csv: It could not be opened \(No such file"):
        read_rows(tmp_path / "gone.csv", [PARTY])


@pytest.mark.parametrize("heading", ["", "Unnamed: 0"])
def test_start_times_in_the_first_column_need_no_heading(heading):
    rows = "2024-06-01 23:00:00+00:00,5\n2024-06-01 23:30:00+00:00,6\n"
    assert read(f"{heading},Volume\n{rows}", PERIOD, VOLUME) == [
        ((date(2024, 6, 2), 1), 5),
        ((date(2024, 6, 2), 2), 6),
    ]
    assert "no column for “Settlement Date”" in refusal(f"{heading},Volume\n0,5\n", PERIOD, VOLUME)
