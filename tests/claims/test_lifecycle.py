from decimal import Decimal

from tests.support.claims import decide, make_lodged


def test_an_award_is_never_below_zero(db):
    assert decide(make_lodged(), "-5").award == Decimal(0)
