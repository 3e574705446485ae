from decimal import Decimal

import pytest

from p232site.files.readers.amounts import amount_key, amount_sought, amounts_in

FORMS = [
    "1234567.5",
    "£1,234,567.50",
    "1 234 567,50",
    "1\u202f234\u202f567,5 €",
    "1.234.567,50",
    "1'234'567.500",
    "(1,234,567.50)",
    "-£1234567.50",
    "GBP1234567,50",
]


def holds(text, amount, **options):
    return amount_key(Decimal(amount)) in amounts_in(text, **options)


@pytest.mark.parametrize("written", FORMS)
def test_an_amount_is_found_and_sought_however_it_is_punctuated(written):
    assert holds(f"Total due: {written}, by Friday.", "1234567.50")
    assert amount_sought(written) == Decimal("1234567.5")


@pytest.mark.parametrize("written", FORMS)
@pytest.mark.parametrize("part", ["234567.5", "567.5", "1234567", "1234", "50", "1"])
def test_part_of_a_longer_number_is_not_found(written, part):
    assert not holds(written, part)


@pytest.mark.parametrize(
    ("text", "amounts"),
    [
        ("Gas 40 120,000.00", " 120000 40 "),
        ("Gas 100 350.00 35,000.00.", " 100 100350 350 35000 "),
        ("4\t000", " 0 4 "),
        ("1.500", " 1.5 1500 "),
        ("12.03.2026 and 10.0.0.1", "  "),
        ("9" * 5000, "  "),
    ],
    ids=range(6),
)
def test_neighbouring_numbers_are_kept_apart_and_a_doubtful_one_is_read_both_ways(text, amounts):
    assert amounts_in(text) == amounts


def test_a_calculated_cell_is_also_found_as_it_shows():
    assert holds("1234.566666", "1234.57", in_cells=True)
    assert not holds("1234.566666", "1234.57")


@pytest.mark.parametrize("typed", ["", "gas", "INV-42", "12 March", "1,2,3"])
def test_anything_else_is_not_an_amount(typed):
    assert amount_sought(typed) is None
