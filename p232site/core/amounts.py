"""Exact money, prices and volumes: their precision, rounding and written form."""

from decimal import MAX_PREC, ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

MONEY_PLACES = 2
PRICE_PLACES = 5
VOLUME_PLACES = 3

ZERO = Decimal("0.00")

# The default context keeps 28 digits and would round a long product before we do.
EXACT = Context(prec=MAX_PREC, rounding=ROUND_HALF_UP)


def round_half_away(value: Decimal | Fraction, places: int) -> Decimal:
    """Round a half away from zero. Pass a quotient as a Fraction, so it is rounded only once."""
    if isinstance(value, Fraction):
        units = int(abs(value) * 10**places + Fraction(1, 2))
        return Decimal(-units if value < 0 else units).scaleb(-places, EXACT)
    # plus() turns a negative zero into zero.
    return EXACT.plus(value.quantize(Decimal(1).scaleb(-places), context=EXACT))


def round_money(value: Decimal | Fraction) -> Decimal:
    return round_half_away(value, MONEY_PLACES)


def round_price(value: Decimal | Fraction) -> Decimal:
    return round_half_away(value, PRICE_PLACES)


def format_number(value: Decimal, places: int, *, prefix: str = "") -> str:
    rounded = round_half_away(Decimal(value), places)
    return f"{'−' if rounded < 0 else ''}{prefix}{rounded.copy_abs():,f}"


def format_money(value: Decimal) -> str:
    return format_number(value, MONEY_PLACES, prefix="£")
