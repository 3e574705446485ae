"""A column that nobody asked for may change what the others mean."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from p232site.core.errors import Refused
from p232site.files.tables import PERIOD, Column, Signs, cells, read_rows, read_table
from pricing.calculators.documents.stacks import price_file
from pricing.documents import read_credited_energy, read_shares

FLOW = Column("Volume", cells.volume, signs=Signs.FLOW)
CHANGE = Column("Volume", cells.volume)
SPAN = [Column("From", cells.moment), Column("Until", cells.moment)]


def flagged(heading, *rows):
    lines = (f"15/01/2025,{number},{row}" for number, row in enumerate(rows, 1))
    return "\n".join([f"Date,Period,Volume,{heading}", *lines]).encode()


def refusal(content, *columns):
    with pytest.raises(Refused) as refused:
        read_rows(content if isinstance(content, bytes) else content.encode(), columns)
    return str(refused.value)


@pytest.mark.parametrize(
    ("heading", "rows", "volumes"),
    [
        ("import_export_ind", ["5,I", "6,E"], [-5, 6]),
        ("Direction", ["5,Import", "6,Import"], [-5, -6]),
        ("Anything", ["5,AI", "6,AE", "0,"], [-5, 6, 0]),
        ("Direction", ["-5,Import", "6,Export"], [-5, 6]),
        ("Anything", ["-5,Consumption", "6,Generation"], [-5, 6]),
        ("bmUnitType", ["5,I", "6,E"], [5, 6]),
        ("psrType", ["-5,Generation", "6,Generation"], [-5, 6]),
        ("Estimated or actual", ["-5,E", "6,A"], [-5, 6]),
        ("Note", ["5,less import than planned", "6,-"], [5, 6]),
        ("Export", ["5,0", "6,0"], [5, 6]),
        ("Prepared by", ["5,MW", "6,KW"], [5, 6]),
        ("Initials", ["5,B", "6,O"], [5, 6]),
        ("Gas burnt,Gas unit", ["5,100,therms"], [5]),
        ("Fuel unit", ["5,therms"], [5]),
        ("Invoice amount,Invoice currency", ["5,100,EUR"], [5]),
        ("Source", ["5,Import", "6,Manual"], [5, 6]),
        ("Source", ["5,Imported", "6,Imported"], [5, 6]),
        ("Source", ["5,Import", "6,Export"], [-5, 6]),
        ("Ramp", ["5,Up", "6,Down"], [5, 6]),
        ("Read type", ["5,A", "6,E", "7,I"], [5, 6, 7]),
        ("P/C status", ["-5,P", "-6,C"], [-5, -6]),
        ("Direction", ["5,FS/1", "6,FS/2"], [5, 6]),
        ("Invoiced in", ["5,Dec"], [5]),
        ("Anything", ["5,Site import", "6,Site export"], [-5, 6]),
        ("Capacity,Capacity unit", ["5,20,MW"], [5]),
    ],
)
def test_a_flag_gives_imports_their_sign_and_changes_nothing_else(heading, rows, volumes):
    assert [row[1] for row in read_rows(flagged(heading, *rows), [PERIOD, FLOW])] == volumes


def test_a_flag_that_is_obeyed_is_shown_as_read_and_does_not_spoil_a_total():
    content = flagged("Flow,Site", "5,Import,x", "6,Export,x") + b"\nTotal,,11,,"
    with read_table(content, [PERIOD, FLOW]) as table:
        assert table.columns[1] == [-5, 6]
    assert (table.headings["Import or export"], table.ignored) == ("Flow", ["Site"])
    assert "The column “Flow” marks the imports, which are made negative." in table.notes


@pytest.mark.parametrize(
    ("heading", "rows", "cause"),
    [
        ("Code", ["5,I", "6,E"], "“Code” tells “E” from “I”"),
        ("Code", ["5,I", "-6,E"], "“Code” tells “E” from “I”"),
        ("Flow", ["5,Import", "-6,Export"], "row 2: The column “Flow” says “Import”, but"),
        ("Flow", ["5,Import", "6,"], "row 3: The column “Flow” does not say whether"),
        ("isImport", ["5,TRUE", "6,FALSE"], "“isImport” tells “FALSE” from “TRUE”"),
        ("Sign", ["5,-1", "6,1"], "“Sign” tells “-1” from “1”"),
        ("Kind", ["5,Consumption"], "“Kind” says “Consumption”"),
        ("Kind", ["5,Consumption", "-6,Generation"], "“Kind” tells “Consumption” from"),
        ("Measured in", ["5,kWh"], "“Measured in” says “kWh”. Convert"),
        ("Code", ["5,From grid", "6,To grid"], "tells “From grid” from “To grid”"),
        ("Code", ["5,Accepted offer", "6,Accepted bid"], "tells “Accepted bid” from"),
        ("Code", ["5,Inc", "6,Dec"], "tells “Dec” from “Inc”"),
        ("Direction", ["5,1", "6,2"], "“Direction” tells “1” from “2”"),
        ("Quantity measured", ["5,MVArh"], "says “MVArh”. Convert"),
        ("Qty unit", ["5,kWh"], "says “kWh”. Convert"),
        ("Volume check,Volume read unit", ["5,5,kWh"], "says “kWh”. Convert"),
        ("Invoice date,Invoice currency", ["5,20/01/2025,EUR"], "says “EUR”. Convert"),
        ("Status", ["5,OK", "6,VOID - entered twice"], "row 3: The column “Status” says"),
        ("Accepted", ["5,Y", "6,N"], "row 3: The column “Accepted” says “N”"),
        ("Claim?", ["5,Y", "6,N"], "row 3: The column “Claim?” says “N”"),
        ("Multiplier", ["5,1000"], "“Multiplier” says “1000”"),
        ("State", ["5,Final", "6,Cancelled"], "row 3: The column “State” says “Cancelled”"),
        ("Active flag", ["5,Y", "6,N"], "row 3: The column “Active flag” says “N”"),
    ],
)
def test_a_flag_that_cannot_be_obeyed_is_refused_by_name(heading, rows, cause):
    assert cause in refusal(flagged(heading, *rows), PERIOD, FLOW)


def test_a_table_pasted_with_its_code_fence_is_read():
    assert read_rows(b"```csv\nVolume,Site\n5,x\n```", [FLOW]) == [(5,)]


def test_a_flag_far_down_a_file_is_noticed():
    rows = [f"{day}/01/2025,{n},5," for day in range(13, 30) for n in range(1, 49)]
    content = "\n".join(["Date,Period,Volume,Remark", *rows, "30/01/2025,1,5,Void"])
    assert "row 818: The column “Remark” says “Void”" in refusal(content, PERIOD, FLOW)


def test_a_row_marked_forecast_may_hold_only_a_forecast():
    columns = [Column(name, cells.volume, blank=None) for name in ("Baseline forecast", "Demand")]
    text = "Baseline forecast,Demand,Status\n30,29,Actual\n31,{},Forecast"
    assert read_rows(text.format("").encode(), columns) == [(30, 29), (31, None)]
    assert "row 3: The column “Status” says “Forecast”" in refusal(text.format(31), *columns)


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        (b"Settlement Date,Period,Date\n15/01/2025,3,16/01/2025", [PERIOD]),
        (b"From,Until,Date\n15/01/2025 09:00,15/01/2025 10:00,16/01/2025", SPAN),
    ],
)
def test_a_second_date_that_may_be_of_something_else_is_pointed_out(content, columns):
    with read_table(content, columns) as table:
        assert "The column “Date” gives other dates than those read." in table.notes[-1]


@pytest.mark.parametrize(("last", "is_short"), [("30%", True), ("39.99%", False)])
def test_percentage_shares_that_fall_short_are_pointed_out(last, is_short):
    share = Column("Share", cells.percentage, signs=Signs.RELATIVE)
    with read_table(f"Party,Share\nA,60%\nB,{last}".encode(), [share]) as table:
        assert ("add up to 90.00%, not 100%" in table.notes[-1]) is is_short


def test_a_change_in_volume_takes_no_sign_from_a_flag():
    assert "Give them signs." in refusal(flagged("Direction", "5,Import"), PERIOD, CHANGE)


def test_costs_marked_as_credits_need_their_signs():
    cost = Column("Cost", cells.money)
    assert "tells “Cr” from “Dr”" in refusal("Cost,Entry\n5,Dr\n6,Cr", cost)
    assert read_rows(b"Cost,Entry\n5,Dr\n-6,Cr", [cost]) == [(5,), (-6,)]


@pytest.mark.parametrize(("out", "into"), [("Offtaking", "Delivering"), ("O", "D")])
def test_delivering_rows_earn_no_share_under_any_heading(out, into):
    content = f"Party,Volume,TU\nALPHA,-1000,{out}\nALPHA,400,{into}\nBRAVO,-1000,{out}"
    assert read_credited_energy(content.encode()) == {"ALPHA": -1000, "BRAVO": -1000}


def test_delivering_rows_marked_yes_or_no_are_refused():
    with pytest.raises(Refused, match="“Delivering” says “N”, but is not read"):
        read_credited_energy(b"Party,Volume,Delivering\nALPHA,-1000,N\nALPHA,400,Y")


def test_shares_may_all_be_marked_as_imports():
    content = b"Party,Volume,Flow\nALPHA,10,Import\nBRAVO,30,Import"
    assert read_credited_energy(content) == {"ALPHA": 10, "BRAVO": 30}


def test_runs_and_bids_are_known_under_any_heading():
    assert read_credited_energy(b"Party,Volume,Version\nA,-1,SF\nA,-2,R1") == {"A": -2}
    (stack,) = price_file(b"Volume,Price,Leg\n300,40,Offer\n100,20,Bid", None)
    assert stack.in_stack.niv == 200


@pytest.mark.parametrize("run", ["pre-SF", "R1 estimate", "SF R1"])
def test_a_run_that_only_resembles_one_is_refused(run):
    with pytest.raises(Refused, match="is not one of II, SF"):
        read_credited_energy(f"Party,Volume,Run\nA,-1,{run}".encode())


def test_a_side_that_only_starts_like_one_is_refused():
    with pytest.raises(Refused, match="“offer withdrawn” is neither"):
        price_file(b"Volume,Price,Side\n300,40,Offer withdrawn\n100,20,Bid", None)


@pytest.mark.parametrize("shares", [("60%", "0.4"), ("6000%", "40")])
def test_a_per_cent_sign_on_only_some_figures_is_refused(shares):
    with pytest.raises(Refused, match=r"row 3: Share: “.*” has no per cent sign"):
        read_shares("Party,Share\nALPHA,{}\nBRAVO,{}".format(*shares).encode())


def test_figures_that_make_a_hundred_need_not_all_have_the_sign():
    assert read_shares(b"Party,Share\nA,99.6%\nB,0.4")["B"] == Decimal("0.4")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Date,Period,Start time\n15/01/2025,2,01:00", "period 2, but its “Start time” says"),
        ("Date,Period,Time\n15/01/2025,1,00:00\n15/01/2025,2,01:00", "its “Time” says"),
        ("Date,Period,startTime\n03/02/2025,1,2025-03-02T00:00Z", "its “startTime” says"),
        ("Timestamp,Period\n2025-07-01 11:00,25", "period 23, but its “Period” says “25”"),
        ("Date,Timestamp\n03/02/2025,2025-03-02 11:00", "its “Date” says “03/02/2025”"),
        ("Start,End\n2025-01-15 11:00,2025-01-15 12:00", "its “End” says"),
        ("Date,Period,Slot\n15/01/2025,1,00:00-00:30\n15/01/2025,2,04:00-04:30", "“Slot” says"),
        ("Date,Period,Slot\n15/01/2025,1,05:00-05:30", "“Slot” says"),
        ("Date,Day,Period\n02/03/2025,Mon,1", "“Day” says “Mon”"),
        ("Time,Clock\n2025-07-01 11:00,UTC", "“Clock” is not read"),
        ("Date,Start time\n15/01/2025,24:00", "24:00 can only end a period"),
        ("Date,Time\n15/01/2025,00:00\n15/01/2025,24:00", "both 00:00 and 24:00"),
        ("Date,Time\n15/01/2025,23:30\n15/01/2025,00:00", "may start or end periods"),
    ],
)
def test_two_statements_of_a_period_must_agree(text, cause):
    assert cause in refusal(text, PERIOD)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("Date,Period,Time\n01/07/2025,3,00:00\n01/07/2025,4,00:30", [3, 4]),
        ("Date,Period,End time\n30/03/2025,2,01:00\n30/03/2025,3,02:30", [2, 3]),
        ("Date,Period,Start time\n26/10/2025,3,01:00\n26/10/2025,5,01:00", [3, 5]),
        ("Date,Period,Timestamp\n15/01/2025,7,2025-02-01 09:14", [7]),
        ("Date,Period,From\n15/01/2025,7,03:00\n15/01/2025,8,03:00", [7, 8]),
        ("Date,Period,Read at\n15/01/2025,1,09:00\n15/01/2025,2,09:30", [1, 2]),
        ("Date,Time\n15/01/2025,00:30:00\n15/01/2025,1900-01-01 00:00:00", [1, 48]),
        ("Date,Day,Period\n02/03/2025,Sunday,1\n03/03/2025,Mon,2", [1, 2]),
        ("Date,Period,Product (CET)\n15/01/2025,1,01:00-01:30", [1]),
        ("Date,Period,Shift\n15/01/2025,20,06:00-14:00", [20]),
        ("Time,Clock\n2025-01-15 11:00,UTC", [23]),
        ("halfHourEndTime\n2025-07-01T11:30:00", [25]),
        ("Date,Time\n15/01/2025,00:30\n15/01/2025,24:00", [1, 48]),
        ("Time\n15/01/2025 23:30\n15/01/2025 24:00", [47, 48]),
    ],
)
def test_times_that_agree_or_can_only_be_ends_are_read(text, numbers):
    assert [period.number for (period,) in read_rows(text.encode(), [PERIOD])] == numbers


def test_a_day_that_closes_with_midnight_is_read_as_ends_only_if_it_keeps_its_date():
    clocks = [f"15/01/2025,{n // 2:02}:{n % 2 * 3}0" for n in range(1, 48)]
    day = "\n".join(["Date,Time", *clocks])
    periods = read_rows(f"{day}\n15/01/2025,00:00".encode(), [PERIOD])
    assert periods == [((date(2025, 1, 15), n),) for n in range(1, 49)]
    assert "may start or end periods" in refusal(f"{day}\n16/01/2025,00:00", PERIOD)


def test_a_spans_settlement_date_and_period_must_lie_within_it():
    text = "From,Until,Settlement Date,SP\n02/03/2025 11:00,02/03/2025 12:00,{},{}"
    assert read_rows(text.format("2025-03-02", 24).encode(), SPAN)[0][0] == datetime(
        2025, 3, 2, 11, tzinfo=UTC
    )
    assert "“Settlement Date” says “2025-02-03”" in refusal(text.format("2025-02-03", 24), *SPAN)
    assert "“SP” says “30”" in refusal(text.format("2025-03-02", 30), *SPAN)
