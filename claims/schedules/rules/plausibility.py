"""Limits on a believable volume. They are ours, not the Code's, and only cause warnings."""

from decimal import Decimal

# Assumed for a unit with no capacity on record. No unit or interconnector in Britain is larger.
LARGEST_UNIT_MW = Decimal(2000)

_NEAR_ENOUGH_MWH, _NEAR_ENOUGH_SHARE = Decimal("0.5"), Decimal("0.01")


def most_mwh(capacity_mw: Decimal) -> Decimal:
    """Return the most energy that a unit of this capacity can move in a half-hour period."""
    return (capacity_mw or LARGEST_UNIT_MW) / 2


def differs(claimed_mwh: Decimal, suggested_mwh: Decimal) -> bool:
    """Whether the volumes differ by more than rounding, or a site's own meter, would explain."""
    leeway = max(_NEAR_ENOUGH_MWH, abs(suggested_mwh) * _NEAR_ENOUGH_SHARE)
    return abs(claimed_mwh - suggested_mwh) > leeway
