"""A heading's unit, zone or qualifier is understood or refused, however it is written."""

from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from p232site.core.errors import Refused
from p232site.core.london import LONDON
from p232site.core.periods import SettlementPeriod
from p232site.files.tables import PERIOD, Column, Signs, cells, csv_bytes, read_rows

VOLUME = Column("Volume", cells.volume)
PRICE = Column("Price", cells.price)
COST = Column("Fuel cost", cells.money)

# How many of each make one of the column's own unit. None where there is no such number.
UNITS = {
    VOLUME: {"MWh": 1, "MW h": 1, "kWh": 1000, "GWh": Decimal("0.001"), "MW": 2, "therms": 34}
    | {"000 MWh": Decimal("0.001"), "%": None, "MJ": 3600, "import positive": -1},
    PRICE: {"£/MWh": 1, "GBP per MWh": 1, "p/kWh": Decimal("0.1"), "per kWh": Decimal("0.001")}
    | {"EUR": None, "€/MWh": None, "USD": None, "CHF": None, "pence": 100, "¥": None},
    COST: {"£": 1, "GBP": 1, "£000": Decimal("0.001"), "£k": Decimal("0.001"), "£/MWh": None}
    | {"£m": Decimal("0.000001"), "thousands": Decimal("0.001"), "inc VAT": Decimal("1.2")},
}
ZONES = {
    "": LONDON,
    "local": LONDON,
    "GMT/BST": LONDON,
    "UTC": UTC,
    "Z": UTC,
    "UTC+1": timezone(timedelta(hours=1)),
    "GMT-05:00": timezone(timedelta(hours=-5)),
    "CET": ZoneInfo("Europe/Brussels"),
    "CET/CEST": ZoneInfo("Europe/Brussels"),
    "EET": ZoneInfo("Europe/Athens"),
    "AEST": timezone(timedelta(hours=10)),
}
EDGES = {"": 0, "start": 0, "period beginning": 0, "end": 1, "period ending": 1, "end of period": 1}


def camel(words):
    return "".join(word[0].upper() + word[1:] for word in words.split())


STYLES = [
    "{} {}".format,
    "{} ({})".format,
    "{} [{}]".format,
    "{}, {}".format,
    "{} in {}".format,
    "{1} {0}".format,
    "({1}) {0}".format,
    lambda name, words: f"{name} {words}".replace(" ", "_"),
    lambda name, words: f"{name} {words}".replace(" ", ""),
    lambda name, words: camel(f"{name} {words}"),
    lambda name, words: camel(f"{words} {name}"),
]
styles = st.sampled_from(STYLES)
cases = st.sampled_from([str, str.lower, str.upper])


def read(text, *columns):
    return read_rows(text.encode() if isinstance(text, str) else text, columns, name="it.csv")


def read_or_refuse(heading, cell, column):
    try:
        return read(csv_bytes([heading, "Note"], [[cell, "x"]]), column)[0][0]
    except Refused as refusal:
        assert refusal.problems[0].startswith("it.csv")  # noqa: PT017
        return None


@seed(232)
@settings(max_examples=1500, deadline=None)
@given(st.sampled_from([(c, u) for c in UNITS for u in UNITS[c]]), styles, cases)
def test_any_unit_in_any_style_gives_the_right_figure_or_a_refusal(choice, style, case):
    column, unit = choice
    scale = UNITS[column][unit]
    found = read_or_refuse(case(style(column.name, unit)), Decimal(50_000) * (scale or 3), column)
    assert found == 50_000 if scale == 1 else found in (None, 50_000)


@seed(232)
@settings(max_examples=1500, deadline=None)
@given(
    st.sampled_from(["Time", "Timestamp", "Date time"]),
    st.tuples(st.sampled_from(list(ZONES)), st.sampled_from(list(EDGES))),
    st.tuples(styles, styles, cases),
    st.sampled_from([date(2024, 1, 10), date(2024, 7, 10)]),
    st.integers(1, 48),
)
def test_any_zone_and_edge_give_the_right_period_or_a_refusal(name, said, style, day, number):
    period, (zone, edge) = SettlementPeriod(day, number), said
    for words, join in zip(said, style, strict=False):
        name = join(name, words) if words else name
    clock = (period.end if EDGES[edge] else period.start).astimezone(ZONES[zone])
    assert read_or_refuse(style[2](name), f"{clock:%Y-%m-%d %H:%M}", PERIOD) in (None, period)


# The words for a figure that is really negative, then for one that is positive.
FLAGS = [
    *[("Import", "Export"), ("imp", "exp"), ("AI", "AE"), ("Active import", "Active export")],
    *[("Consumption", "Generation"), ("Offtaking", "Delivering"), ("Bid", "Offer"), ("I", "E")],
    *[("In", "Out"), ("Down", "Up"), ("Negative", "Positive"), ("Charging", "Discharging")],
]
flag_headings = st.sampled_from(["Direction", "Type", "Flag", "I/E", "Status", ""]) | st.text(
    "abcdefghijklmnopqrstuvwxyz_ ", max_size=12
).map("x{}".format)
volumes = st.lists(st.integers(-99, 99).filter(bool), min_size=1, max_size=5)


@seed(232)
@settings(max_examples=400, deadline=None)
@given(flag_headings, st.sampled_from(FLAGS), cases, volumes, st.booleans())
def test_a_flag_under_any_heading_gives_the_right_signs_or_a_refusal(
    heading, words, case, true, is_signed
):
    rows = [[each if is_signed else abs(each), case(words[each > 0])] for each in true]
    try:
        found = read(
            csv_bytes(["Volume", heading], rows), Column("Volume", cells.volume, signs=Signs.FLOW)
        )
    except Refused:
        assert not is_signed
    else:
        assert found == [(each,) for each in true]


@seed(232)
@settings(max_examples=400, deadline=None)
@given(
    st.tuples(st.sampled_from(["", "local", "UTC", "CET/CEST"]), st.sampled_from(["start", "end"])),
    st.sampled_from(["%Y-%m-%d %H:%M", "%d/%m/%Y %H:%M:%S", "%H:%M", "%Y-%m-%dT%H:%M%z"]),
    st.sampled_from([date(2024, 1, 10), date(2024, 3, 31), date(2024, 7, 10), date(2024, 10, 27)]),
    st.integers(1, 46),
    st.sampled_from([0, 0, -7, 5, 24]),
)
def test_a_second_statement_of_the_time_agrees_or_is_refused(said, layout, day, number, slip):
    period, (zone, edge) = SettlementPeriod(day, number), said
    clock = getattr(period.shifted(slip), edge).astimezone(ZONES[zone])
    headings = ["Settlement Date", "Settlement Period", f"{edge} time {zone}"]
    content = csv_bytes(headings, [[day, number, clock.strftime(layout)]])
    if slip:
        with pytest.raises(Refused, match=f"It is for {period}, but"):
            read(content, PERIOD)
    else:
        assert read(content, PERIOD) == [(period,)]


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("Timestamp (CET)\n2024-01-10 01:00\n2024-01-10 01:30", [1, 2]),
        ("time_utc+1\n2024-01-10 01:00", [1]),
        ("Time (period ending)\n2024-01-10 00:30\n2024-01-11 00:00", [1, 48]),
        ("halfHourEndTimeUTC\n2024-01-10T00:30:00", [1]),
        ("Date,Period ending\n10/01/2024,23:30\n10/01/2024,00:00", [47, 48]),
        ("Date,End time\n10/01/2024,24:00", [48]),
        ("Settlement Date,End time\n10/01/2024,00:00", [48]),
        ("Date,Period ending\n10/01/2024,00:00-00:30", [1]),
        ("Date (dd/mm/yyyy),Settlement Period (1-48)\n10/01/2024,7", [7]),
    ],
)
def test_zones_and_ends_of_periods_are_understood(text, numbers):
    assert read(text, PERIOD) == [((date(2024, 1, 10), number),) for number in numbers]


@pytest.mark.parametrize(
    "heading", ["Volume (MWh, negative for import)", "Volume [MWh] [1]", "Volume (MWh per period)"]
)
def test_a_remark_that_changes_nothing_is_accepted(heading):
    assert read_or_refuse(heading, 5, VOLUME) == 5


def test_a_spot_time_is_read_by_its_headings_clock():
    column = Column("Time", cells.moment)
    assert read("Time (UTC+2)\n2024-01-10 14:07", column) == [
        (datetime(2024, 1, 10, 12, 7, tzinfo=UTC),)
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Time,Volume (lakh)\n2024-01-10 00:00,1", "says “(lakh)”, which is not understood"),
        ("Time,Volume\n,MW\n2024-01-10 00:00,1", "must be in MWh"),
        ("Time,Volume,Unit\n2024-01-10 00:00,1,kWh", "The column “Unit” says “kWh”"),
        ("All volumes in kWh\nTime,Volume\n2024-01-10 00:00,1", "title gives figures in “kWh”"),
        ("Time,Volume,Time zone\n2024-01-10 00:00,1,CET", "“Time zone” is not read"),
        ("Time (CET),Volume\n2024-07-10 00:00,1", "could mean either of two"),
        ("Date (mm/dd/yyyy),Period,Volume\n01/10/2024,1,1", "not understood"),
        ("Date (CET),Period,Volume\n01/10/2024,1,1", "by London's clock"),
        (
            "Time,Volume,Flow\n2024-01-10 00:00,1,Export\n2024-01-10 00:30,2,Import",
            "tells “Export” from “Import”",
        ),
        ("x\n" * 149 + "Time,Volume\n2024-01-10 00:00,1", "headings seem to be on row 150"),
        ('// From the API\n[{"Time": 1}]', "a comment before its JSON"),
    ],
)
def test_what_would_change_a_figures_meaning_is_refused_by_name(text, cause):
    with pytest.raises(Refused) as refused:
        read(text, PERIOD, VOLUME)
    assert cause in str(refused.value)
