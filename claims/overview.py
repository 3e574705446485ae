"""What a person's Parties may claim for, and where each has got to: the home page's content."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime

from claims.deadlines import Countdown, Deadlines
from claims.models import Claim
from claims.windows import Window, windows_under
from p232site.accounts.models import User
from p232site.market.models import Instruction


@dataclass
class Entitlement:
    window: Window
    countdown: Countdown | None
    has_opened: bool
    units: list[str]
    claims: list[Claim] = field(default_factory=list)

    @property
    def draft(self) -> Claim | None:
        return next((claim for claim in self.claims if claim.is_draft), None)

    @property
    def is_claimed(self) -> bool:
        return any(claim.is_live and not claim.is_draft for claim in self.claims)

    @property
    def is_open(self) -> bool:
        return not self.is_claimed and not (self.countdown and self.countdown.passed)


def entitlements_of(user: User, now: datetime) -> list[Entitlement]:
    """Those with something still to do come first."""
    instructions = Instruction.objects.qualifying().filter(lead_party__in=user.party_roles)
    units = defaultdict(list)
    codes = instructions.values_list("event", "lead_party", "bm_unit__code")
    for event_id, party_id, code in codes.order_by("bm_unit__code").distinct():
        units[event_id, party_id].append(code)
    claims = defaultdict(list)
    for claim in Claim.objects.owned_by(user).with_notice_state().select_related("event", "party"):
        claims[Window.of(claim)].append(claim)
    deadlines = Deadlines()
    entitlements = [
        Entitlement(
            window,
            deadlines.countdown(deadlines.of(window), now),
            window.has_opened(now),
            units[window.event.pk, window.party.pk],
            claims[window],
        )
        # A claim stays in sight even if the instruction behind it is struck out.
        for window in dict.fromkeys([*windows_under(instructions), *claims])
    ]
    return sorted(entitlements, key=lambda each: not each.is_open)
