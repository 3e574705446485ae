import json
import random
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from p232site.core.errors import Refused
from p232site.files.tables import open_document
from pricing.reference.readers import (
    read_bank_rates,
    read_file,
    read_market_index,
    read_prices,
    read_rpi,
)
from tests.support.reference import DAY, PRICE_HEADINGS, price_file, price_rows
from tests.support.saving import WAYS, as_xlsx

ROWS = [
    [DAY, 1, Decimal("61.23456"), Decimal("4037.80")],
    [DAY, 2, Decimal("-1185.5"), Decimal("0")],
    [date(2024, 10, 27), 50, Decimal("1.234"), Decimal("-0.01")],
]
COUNTED = b"HDR,SYSTEM BUY SELL DATA\nSSB,20240415,1,40.00000,70.00000,F,N,NULL\nFTR,1"
SIDES = (
    b"*\n*DocumentID,ActiveFlag,PriceCategory,ImbalancePriceAmount,SettlementPeriod,SettlementDate\n"
    b"A,N,Excess balance,1,1,2024-04-15\nB,Y,Excess balance,40,1.0,2024-04-15\n"
    b"B,Y,Insufficient balance,70,1.0,2024-04-15\n<EOF>"
)
XML = b"<PAGE><ELEMENT><SD>2024-04-15</SD><SP>1</SP><SSP>40</SSP><SBP>70</SBP></ELEMENT></PAGE>"
JSON = b'{"data": [{"startTime": "2024-04-14T23:00:00Z", "sellPrice": 39.999995, "buyPrice": 70}]}'
RPI = b'"Title","RPI"\n"CDID","CHAW"\n"Unit",""\n"2005","192"\n"2005 Q1","189"\n"2005 MAR","190.5"'
INDEX = (
    b"Date,Period,Provider,Volume,Price\n15/04/2024,1,APX ,100,10\n15/04/2024,1,N2EX,200,20\n"
    b"15/04/2024,2,APX,0,0\n"
)
UNITS = b"BM Unit ID,Party ID,Party Name,GC\nT_EXAM-1,EXAM,Example Power,500\n"


@pytest.mark.parametrize("way", WAYS)
def test_prices_read_the_same_however_they_were_saved(way):
    prices = read_prices([WAYS[way](PRICE_HEADINGS, ROWS)])
    assert prices == {(day, number): (sell, buy) for day, number, sell, buy in ROWS}


def best_view():
    def sheet(price):
        return [["Date", "Run", *range(1, 51)], [DAY, "RF", price]]

    return as_xlsx({"Introduction": [["Run", "Date"]], "SBP": sheet(70), "SSP": sheet(40)})


@pytest.mark.parametrize(
    "content",
    [COUNTED, SIDES, XML, JSON, best_view(), b"Price (buy),Price (sell),Day,HH\n70,40,15/4/24,1"],
    ids=["HDR and FTR", "B1770", "XML", "JSON", "Best View", "unseen"],
)
def test_each_layout_tells_sell_from_buy(content):
    assert read_prices([content]) == {(DAY, 1): (40, 70)}


def test_one_price_serves_as_both():
    content = b"Timestamp,Imbalance price (GBP/MWh)\n15/04/2024 00:30,55.5"
    assert read_prices([content]) == {(DAY, 2): (Decimal("55.5"), Decimal("55.5"))}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (COUNTED.replace(b"FTR,1", b"FTR,2"), "row 3: FTR counts “2” records, but there are 1"),
        (COUNTED.replace(b"FTR,1", b""), "no FTR row"),
        (SIDES.replace(b"Y,Insuff", b"N,Insuff"), "15 April 2024 period 1 has no buy price"),
        (price_file([*ROWS, [DAY, 1, 5, 5]]), "row 5: 15 April 2024 period 1 is also in row 2"),
        (b"Date,Period,SSP\n15/04/2014,1,5", "no column for “System Buy Price”"),
        (b"Date,Period,SSP,SBP\n15/04/2024,1,nan,5", "“nan” is not a number"),
        (b"Date,Period,Price (p/kWh)\n15/04/2024,1,5", "must be in £/MWh"),
        (
            b"Date,Period,Cost\n15/04/2024,1,5",
            "Its headings (“Date”, “Period”, “Cost”) are not those",
        ),
        (b'{"data": []}', "It holds no rows"),
        (b"Date,Rate\n03/08/2023,0.0525", "Write 5.25% as 5.25"),
        (b"Settlement Date,Payment Date\n15/04/2024,01/04/2024", "after its Settlement Date"),
        (UNITS + b"T_EXAM-2,,,", "row 3: T_EXAM-2 has no Party ID"),
        (UNITS + b"T_EXAM-2,EXAM,Other,", "EXAM has another name in row 2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(Refused, match=r"^it\.csv") as refused:
        read_file(content, name="it.csv")
    assert cause in str(refused.value)


def test_an_exact_repeat_is_skipped():
    reading = read_file(price_file([*ROWS, ROWS[0]]))
    assert (len(reading.values), reading.skipped) == (3, 1)


def test_a_calculator_refuses_files_that_disagree_or_hold_something_else():
    old, new = (open_document(price_file(price_rows(sell=p)), name=f"{p}.csv") for p in "12")
    assert len(read_prices([old, old])) == 48
    with pytest.raises(Refused, match=r"2\.csv and 1\.csv disagree about 15 April 2024 period 1"):
        read_prices([old, new])
    with pytest.raises(Refused, match="holds Market index, not System prices"):
        read_prices([INDEX])


def test_the_market_index_is_weighted_by_volume_and_absent_without_any():
    assert read_market_index([INDEX]) == {(DAY, 1): Fraction(50, 3)}


def test_rates_come_earliest_first_with_their_centuries():
    rates = read_bank_rates(b"Date Changed,Rate\n18 Dec 25,3.75%\n20 Jan 75,11.25")
    assert rates == [(date(1975, 1, 20), Decimal("11.25")), (date(2025, 12, 18), Decimal("3.75"))]


@pytest.mark.parametrize("month", ["2005 MAR", "March 2005", "Mar-05", "2005-03", "01/03/2005"])
def test_rpi_is_read_by_month(month):
    expected = {date(2005, 3, 1): Decimal("190.5")}
    assert read_rpi(RPI) == read_rpi(f"Month,RPI\n{month},190.5".encode()) == expected


def assert_rows_or_a_clear_error(content):
    try:
        outcome = read_file(content, name="it.csv").values
    except Refused as refusal:
        outcome = refusal.problems[0].startswith("it.csv")
        json.dumps(refusal.problems, ensure_ascii=False).encode()
    assert outcome


@given(st.binary() | st.text().map(str.encode))
def test_any_bytes_give_rows_or_a_clear_error(content):
    assert_rows_or_a_clear_error(content)


SPLINTERS = [
    *(bytes([b]) for b in b',;"\n\r\t0919.-:(<>{[\xa3\xff\0'),
    b"e99",
    b"9" * 5000,
    b"\\ud800",
]


def damaged(content, chance):
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(content) + 1)
        content = content[:at] + chance.choice(SPLINTERS) + content[at + chance.randrange(3) :]
    return content


@given(
    st.sampled_from([price_file(ROWS), COUNTED, SIDES, XML, JSON, RPI, INDEX, UNITS]), st.integers()
)
@settings(max_examples=400)
def test_any_damage_to_a_file_gives_rows_or_a_clear_error(content, seed):
    assert_rows_or_a_clear_error(damaged(content, random.Random(seed)))


@pytest.mark.parametrize("way", ["XLSX", "XLS", "ODS"])
def test_any_damage_to_a_workbook_gives_rows_or_a_clear_error(way):
    for seed in range(3):
        assert_rows_or_a_clear_error(damaged(WAYS[way](PRICE_HEADINGS, ROWS), random.Random(seed)))
