"""The black start compensation amount, A − B (G3.3.2; MONEY-1 to MONEY-4)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import ROUND_DOWN, Decimal, localcontext

from p232site.core.amounts import EXACT, ZERO, round_money

# A real Transmission Loss Multiplier is within a few per cent of 1. One outside these is a mistake.
LOWEST_TLM, HIGHEST_TLM = Decimal("0.5"), Decimal("1.5")

_KILOWATT_HOUR = Decimal("0.001")


def value_at_price(volume_mwh: Decimal, price: Decimal, tlm: Decimal | None = None) -> Decimal:
    """Return B, the value of a volume, where one price applies.

    In a Market Suspension Period there is no loss multiplier (G3.3.2(b)). Outside one, this is
    what G3.3.2(c) comes to when the sell and buy prices are equal.
    """
    energy = volume_mwh if tlm is None else EXACT.multiply(volume_mwh, tlm)
    return round_money(EXACT.multiply(energy, price))


def amount_due(net_sum: Decimal) -> Decimal:
    """Floor a Party's net sum at zero (G3.3.6(b)). Single lines are not floored."""
    return max(net_sum, ZERO)


@dataclass(frozen=True)
class UnitPosition:
    """How one BM Unit's energy was credited to Energy Accounts in one Settlement Period."""

    metered_mwh: Decimal
    tlm: Decimal
    lead_account: str
    subsidiary_percentages: Mapping[str, Decimal] = field(default_factory=dict)

    def credited(self, metered_mwh: Decimal) -> dict[str, Decimal]:
        """Credit each subsidiary, rounding towards zero, and the lead with the rest (T4.5)."""
        with localcontext(EXACT):
            energy = metered_mwh * self.tlm
            shares = {
                account: (energy * percentage).scaleb(-2).quantize(_KILOWATT_HOUR, ROUND_DOWN)
                for account, percentage in self.subsidiary_percentages.items()
            }
            return {**shares, self.lead_account: energy - sum(shares.values())}

    def imbalances_without(
        self, volume_mwh: Decimal, imbalances: Mapping[str, Decimal]
    ) -> dict[str, Decimal]:
        """Return the accounts' imbalances once a volume is taken off the unit's metered volume."""
        before = self.credited(self.metered_mwh)
        after = self.credited(self.metered_mwh - volume_mwh)
        return {name: imbalances[name] + after[name] - before[name] for name in before}


def imbalance_cashflow(imbalance_mwh: Decimal, *, sell: Decimal, buy: Decimal) -> Decimal:
    """Return what an account pays for its imbalance: negative if it has a surplus (T4.7)."""
    return EXACT.multiply(-imbalance_mwh, sell if imbalance_mwh > 0 else buy)


def value_of_change(
    before: Mapping[str, Decimal], after: Mapping[str, Decimal], *, sell: Decimal, buy: Decimal
) -> Decimal:
    """Return B outside a suspension: the change in cashflow of `after`'s accounts (G3.3.2(c))."""
    with localcontext(EXACT):
        changes = (
            imbalance_cashflow(imbalance, sell=sell, buy=buy)
            - imbalance_cashflow(before[account], sell=sell, buy=buy)
            for account, imbalance in after.items()
        )
        return round_money(sum(changes, ZERO))
