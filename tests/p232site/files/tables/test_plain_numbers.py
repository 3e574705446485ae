"""The quick ways of reading numbers must give just what the careful way does."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from p232site.core.errors import Refused
from p232site.files.tables import Column, cells, read_rows

TEXTS = st.from_regex(r"-?[0-9]{0,14}([.,][0-9]{0,4})?", fullmatch=True) | st.text("-0.1e \n")
READERS = st.sampled_from([cells.money, cells.volume.between(0, 100), cells.number])
COLUMNS = [Column("Unit", cells.code), Column("Cost", cells.money, blank=None)]
VARIED = [f"{number}.5" for number in range(11_000)]


@given(READERS, st.lists(TEXTS, max_size=2))
def test_the_quick_reading_is_the_careful_one_to_the_digit(read, texts):
    if values := read.all_plain(texts):
        assert list(map(str, values)) == [str(read(text)) for text in texts]


@pytest.mark.parametrize("doubtful", ["-0.00", "1.234", "1,200", "£4", "", "1\n2", "-11"])
def test_the_quick_reading_leaves_whatever_is_doubtful(doubtful):
    read = cells.money.between(-10)
    assert list(map(str, read.all_plain(["12.5", "-3"]))) == ["12.50", "-3.00"]
    assert read.all_plain(["12.5", doubtful]) == []


def costs_in(texts):
    file = "Unit,Cost\n" + "".join(f'A,"{text}"\n' for text in texts)
    return [cost for _, cost in read_rows(file.encode(), COLUMNS)]


@pytest.mark.parametrize(("last", "value"), [("7", 7), ("£1,200", 1200), ("", None)])
def test_a_long_column_that_never_repeats_is_read_to_its_end(last, value):
    assert costs_in([*VARIED, last]) == [*map(Decimal, VARIED), value]


def test_a_fault_late_in_such_a_column_is_named_by_its_row():
    with pytest.raises(Refused, match=r"11,?002.*more than 2 decimal places"):
        costs_in([*VARIED, "1.234"])
