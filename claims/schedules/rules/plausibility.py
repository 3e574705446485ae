"""Where a volume stops being believable. These limits are ours, and only ever warn."""

from decimal import Decimal

# More than any one unit or interconnector in Great Britain, for a unit with no capacity on record.
LARGEST_UNIT_MW = Decimal(2000)

_NEAR_ENOUGH_MWH, _NEAR_ENOUGH_SHARE = Decimal("0.5"), Decimal("0.01")


def most_mwh(capacity_mw: Decimal) -> Decimal:
    """A period is half an hour."""
    return (capacity_mw or LARGEST_UNIT_MW) / 2


def differs(claimed_mwh: Decimal, suggested_mwh: Decimal) -> bool:
    """By more than rounding, or a site's own meter, would explain."""
    leeway = max(_NEAR_ENOUGH_MWH, abs(suggested_mwh) * _NEAR_ENOUGH_SHARE)
    return abs(claimed_mwh - suggested_mwh) > leeway
