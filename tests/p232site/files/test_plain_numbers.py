from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from p232site.files.tables import cells

TEXTS = st.from_regex(r"-?[0-9]{0,14}([.,][0-9]{0,6})?", fullmatch=True) | st.text("-0.1e \n")


@given(st.sampled_from([cells.money, cells.volume.between(0, 100), cells.number]), st.lists(TEXTS))
def test_the_quick_reading_of_a_number_is_the_careful_one_to_the_digit(read, texts):
    for text, value in read.plain(texts).items():
        assert str(value) == str(read(text))


def test_the_quick_reading_leaves_whatever_is_doubtful_to_the_careful_one():
    texts = ["12.5", "-3", "-0.00", "1.234", "1,200", "£4", ""]
    assert cells.money.plain(texts) == {"12.5": Decimal("12.50"), "-3": Decimal("-3.00")}
    assert cells.money.plain(["1\n2"]) == {}
    assert cells.money.between(0).plain(texts) == {}
