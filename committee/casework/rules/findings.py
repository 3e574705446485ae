"""An assessment as the Lead Party will read it: claimed against allowed, and every reason.

The review page, the motion and the notice all show this one object, so none can differ.
"""

import json
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from typing import Any

from p232site.core.amounts import ZERO, format_money


@dataclass
class Row:
    label: str
    claimed: Decimal
    allowed: Decimal
    is_total: bool = False
    difference: Decimal = field(init=False)

    def __post_init__(self) -> None:
        self.difference = self.allowed - self.claimed


@dataclass(frozen=True)
class Step:
    key: str
    number: int
    finding: str
    reason: str
    cost_change: Decimal
    volume_change: Decimal
    source: str = "own"  # or "answer", "carried" from an earlier claim, or "instructions"


@dataclass(frozen=True)
class Findings:
    claimed: Decimal
    allowed: Decimal
    earlier_awards: Decimal
    award: Decimal
    rows: list[Row]
    volume: Row | None = None
    steps: list[Step] = field(default_factory=list)
    reasons: str = ""
    other_changes: str = ""
    regard_to_guidance: str = ""
    settlement_run: str = ""
    schedule_digest: str = ""
    above_claim: str = ""
    recover_excess: str = ""  # the reason, if `award` is negative because it is a recovery

    @property
    def excess(self) -> Decimal:
        """How much more has been awarded on earlier claims than is allowed to date (CLAIM-6)."""
        return max(self.earlier_awards - max(self.allowed, ZERO), ZERO)

    @property
    def is_assessed(self) -> bool:
        """Whether anyone has made a finding on this claim, or written its reasons."""
        return bool(self.reasons) or any(step.source in ("own", "answer") for step in self.steps)

    def award_with(self, change: Decimal) -> Decimal:
        """Return the award if `change` more were allowed, before any recovery."""
        return max(self.allowed + change - self.earlier_awards, ZERO)

    def outcome_with(self, change: Decimal) -> str:
        """Say what the award would be if `change` more were allowed, with any excess."""
        excess = self.earlier_awards - max(self.allowed + change, ZERO)
        award = format_money(self.award_with(change))
        return f"{award}, with {format_money(excess)} to recover" if excess > 0 else award

    def as_json(self) -> dict[str, Any]:
        """Return the findings as JSON to store with a decision. Templates accept either form."""
        stored: dict[str, Any] = json.loads(json.dumps(asdict(self), default=_decimal_text))
        if not self.recover_excess:  # Stored fingerprints of motions were made without this key.
            del stored["recover_excess"]
        return stored


def _decimal_text(amount: Decimal) -> str:
    return f"{amount.normalize():f}"
