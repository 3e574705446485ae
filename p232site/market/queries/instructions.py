"""Checks on new instructions, and the periods that a Party was instructed for (EVENT-4)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from itertools import islice

from p232site.accounts.models import Role
from p232site.core.errors import Refused
from p232site.core.london import format_moment
from p232site.core.periods import SettlementPeriod, periods_touched
from p232site.market.models import BMUnit, Event, Instruction, Party
from p232site.market.queries.lead_parties import Ownership, shared_periods

RECORDERS = (Role.SECRETARIAT, Role.SYSTEM_OPERATOR)

# A mistyped year would otherwise put thousands of periods into a Party's claim.
_FURTHEST_AHEAD = timedelta(days=31)

_CLASHES_NAMED = 20

_Span = tuple[datetime, datetime]


@dataclass(frozen=True)
class NewInstruction:
    bm_unit: BMUnit
    basis: str
    starts_at: datetime
    ends_at: datetime
    reference: str = ""
    text: str = ""
    lead_party: Party | None = None  # in place of the one that the register gives
    lead_party_reason: str = ""

    def check(self, now: datetime) -> None:
        if bool(self.lead_party) != bool(self.lead_party_reason.strip()):
            raise Refused("To name another Lead Party, give both its Party ID and the reason.")
        if self.ends_at <= self.starts_at:
            raise Refused(f"The instruction to {self.bm_unit} must end after it starts.")
        if self.ends_at > now + _FURTHEST_AHEAD:
            raise Refused(
                f"The instruction to {self.bm_unit} ends more than {_FURTHEST_AHEAD.days} days "
                "from now. Check the date."
            )
        if self.basis == Instruction.Basis.DIRECTION:
            raise Refused("A black start instruction is given under the Grid Code.")


def unrecorded(event: Event, instructions: Sequence[NewInstruction]) -> list[Instruction]:
    """Return unsaved `Instruction` objects for the instructions that are not yet on record."""
    return [Instruction(**vars(new)) for new in not_on_record(event, instructions)]


def not_on_record(event: Event, instructions: Sequence[NewInstruction]) -> list[NewInstruction]:
    known = set(event.instructions.values_list("bm_unit", "basis", "starts_at", "ends_at"))
    unknown = []
    for new in instructions:
        if (identity := (new.bm_unit.pk, new.basis, new.starts_at, new.ends_at)) not in known:
            known.add(identity)
            unknown.append(new)
    return unknown


def attribute(event: Event, instructions: Sequence[Instruction]) -> None:
    """Set each new instruction's Lead Party, unsaved. Refuse if two Parties share a period."""
    ownership = Ownership({each.bm_unit_id for each in instructions})
    for each in instructions:
        if not each.lead_party_reason:
            each.lead_party_id = ownership.lead_party_on(each.bm_unit_id, each.given_on)
    clashes = [
        f"The instruction to {new.bm_unit} from {format_moment(new.starts_at)} would be "
        f"{new.lead_party}'s, but shares a Settlement Period with one to {held.lead_party}. A "
        "period belongs to one Party, so the secretariat must name the same Party for both."
        for new, held in islice(shared_periods(event, instructions), _CLASHES_NAMED)
    ]
    if clashes:
        raise Refused(*clashes)


def instructed_periods(event: Event, party_id: int) -> dict[BMUnit, list[SettlementPeriod]]:
    """Return, by unit, the sorted periods that the Party's Black Start claim covers (G3.3.3)."""
    instructions = event.instructions.qualifying().filter(lead_party_id=party_id)
    spans: defaultdict[BMUnit, set[_Span]] = defaultdict(set)
    for each in instructions.select_related("bm_unit").order_by("bm_unit__code"):
        if each.qualifying_from and each.qualifying_until:
            spans[each.bm_unit].add((each.qualifying_from, each.qualifying_until))

    @cache  # hundreds of units may share the same few spans
    def expand(found: frozenset[_Span]) -> list[SettlementPeriod]:
        return sorted({period for span in found for period in periods_touched(*span)})

    return {unit: expand(frozenset(found)) for unit, found in spans.items()}
