"""One finding, or one set of reasons, as it applies to each of many claims."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from claims.rules.checks import Check
from claims.schedules.rules.lines import Line
from committee.casework.rules.adjustments import VOLUME, Table, Verdict
from committee.casework.rules.checks import periods
from committee.casework.rules.facts import PARTS, Facts
from committee.casework.rules.ledger import column, total_of
from p232site.core.amounts import VOLUME_PLACES, ZERO, format_money, format_number, round_money
from p232site.core.errors import Refused


class Kind(StrEnum):
    METERED = "metered"
    REFUSE = "refuse"
    CAP = "cap"


@dataclass(frozen=True)
class BulkFinding:
    kind: Kind
    reason: str
    heading: str = ""  # the cost that is refused or capped
    rate: Decimal | None = None  # the cap, in pounds per MWh


@dataclass(frozen=True)
class BulkAcceptance:
    topic: str
    note: str


@dataclass(frozen=True)
class SharedReasons:
    """Reasons for the determination, written for many claims. If empty, none are saved."""

    reasons: str = ""
    settlement_run: str = ""
    regard_to_guidance: str = ""

    def fitted_to(self, facts: Facts) -> dict[str, str]:
        """Return the passages that one claim needs, or refuse if any is missing."""
        if facts.is_black_start and not self.settlement_run:
            raise Refused("A Black Start claim needs a Settlement Run (G1.2.1).")
        if facts.guidance and not self.regard_to_guidance.strip():
            raise Refused("The Authority has given guidance. Say how it was taken into account.")
        return {
            "reasons": self.reasons,
            "settlement_run": self.settlement_run if facts.is_black_start else "",
            "regard_to_guidance": self.regard_to_guidance if facts.guidance else "",
        }

    def may_replace(self, facts: Facts) -> bool:
        """Whether saving these would lose no words that were written for this claim alone."""
        saved, wording = facts.findings, facts.wording
        if not self.reasons or saved.other_changes or wording.above_claim or wording.recover_excess:
            return False
        regard = saved.regard_to_guidance.split() in ([], self.regard_to_guidance.split())
        return wording.is_standard or (
            regard and saved.reasons.split() in ([], self.reasons.split())
        )


class Fitted(NamedTuple):
    """A bulk finding in one claim's terms. `figures` goes into its reason."""

    verdict: Verdict
    subject: str
    figures: str
    total: Decimal | None = None


def as_metered(table: Table, metered: Sequence[Line]) -> Fitted:
    if not metered:
        raise Refused("No volume differs from the data that is loaded from Elexon.")
    was = sum((table[line.place][VOLUME] for line in metered), ZERO)
    shown = sum((line.volume_mwh for line in metered), ZERO)
    figures = (
        f"The volume in {periods(len(metered))} stood at {_mwh(was)}, and Elexon’s data gives "
        f"{_mwh(shown)}."
    )
    return Fitted(Verdict.REVISE, VOLUME, figures)


def refused(facts: Facts, heading: str) -> Fitted:
    figures = f"{format_money(_cost(facts, heading))} is refused under “{facts.labels[heading]}”."
    return Fitted(Verdict.REFUSE, heading, figures)


def capped(facts: Facts, table: Table, heading: str, rate: Decimal) -> Fitted:
    """Cut a heading to `rate` times the claim's whole allowed volume, rounded to the penny."""
    cost = _cost(facts, heading)
    if not facts.is_black_start or not any(volumes := column(table, VOLUME).values()):
        raise Refused("It has no volume, so no cost per MWh.")
    if min(volumes) < 0 < max(volumes):
        raise Refused("Its volumes run both ways, so a person must say which the rate is for.")
    volume = abs(total_of(table, VOLUME))
    found = (
        f"“{facts.labels[heading]}” stood at {format_money(cost)} for {_mwh(volume)}, which is "
        f"{format_money(round_money(cost / volume))} a MWh."
    )
    if cost <= (total := round_money(rate * volume)):
        raise Refused(f"{found} That is within the cap.")
    figures = f"{found} At {format_money(rate)} a MWh it comes to {format_money(total)}."
    return Fitted(Verdict.ADJUST, heading, figures, total)


def _cost(facts: Facts, heading: str) -> Decimal:
    if (cost := facts.allowed_costs.get(heading, ZERO)) <= 0:
        raise Refused("It is allowed no cost under that heading.")
    return cost


def _mwh(volume: Decimal) -> str:
    return f"{format_number(volume, VOLUME_PLACES)} MWh"


def needs_another_look(facts: Facts) -> bool:
    """Whether a fact has changed that a bulk finding, by saving reasons, would pass over unseen.

    Its preview shows the figures and its form asks about guidance, which is enough for reasons.
    """
    unseen = {PARTS[name] for name in ("claim", "instructions", "documents")}
    return any(
        changed if "acted_on" in each.seen else unseen.intersection(changed)
        for each in facts.judgements
        if (changed := facts.changed_since(each))
    )


def bar_to_standard_reasons(facts: Facts, checks: Iterable[Check] | None = None) -> str:
    """Return why a claim cannot have standard reasons, or "". The pages also give its `checks`."""
    if facts.findings.reasons:
        return "It has reasons already, and they are kept."
    if facts.findings.steps:
        return "It has findings, so it needs reasons of its own."
    if facts.questions:
        return "It has a question that a member must answer first."
    if checks is None:
        return ""
    if topics := dict.fromkeys(check.topic for check in checks if not check.blocks):
        return f"It has an open warning: {'; '.join(topics)}."
    return "An answer, or advice, is still awaited." if facts.awaits_answer else ""
