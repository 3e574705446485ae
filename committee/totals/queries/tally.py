"""What counts towards each total, Party by Party (COMMITTEE-6)."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from uuid import UUID

from claims.models import Claim, Outcome, State
from p232site.core.amounts import ZERO


@dataclass(frozen=True)
class Total:
    """A total, as amounts by Party id. Zero amounts are skipped."""

    by_party: dict[int, Decimal]

    @classmethod
    def of(cls, amounts: Iterable[tuple[int, Decimal | None]]) -> "Total":
        by_party: dict[int, Decimal] = defaultdict(lambda: ZERO)
        for party_id, amount in amounts:
            if amount:
                by_party[party_id] += amount
        return cls(dict(sorted(by_party.items())))

    @property
    def amount(self) -> Decimal:
        return sum(self.by_party.values(), ZERO)

    def parties_behind_change(self, earlier: "Total") -> int:
        differences = self.by_party.items() ^ earlier.by_party.items()
        return len({party_id for party_id, _ in differences})


def total_claimed(event_id: UUID) -> Total:
    """Total the claims, counting only a Party's latest Fuel Security claim for each direction.

    Each such claim (form /02) restates the whole cost to date.
    """
    claims = Claim.objects.lodged().filter(event=event_id, replaced_by=None)
    rows = claims.exclude(state=State.WITHDRAWN).order_by("position")
    amounts = rows.values_list("party", "direction", "amount_claimed")
    latest = {(party_id, direction_id): amount for party_id, direction_id, amount in amounts}
    return Total.of((party_id, amount) for (party_id, _), amount in latest.items())


def total_approved(event_id: UUID) -> Total:
    """Total the awards whose notices have been issued, so that the Party always hears first."""
    issued = Outcome.objects.issued().filter(claim__event=event_id)
    standing = issued.filter(replaced_by__issued_at=None)
    return Total.of(standing.values_list("claim__party", "award"))
