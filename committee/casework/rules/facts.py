"""Everything that a decision on one claim rests on, frozen at one moment (COMMITTEE-12).

It holds totals and digests, and never a schedule's lines. `queries.facts` loads it.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from claims.rules.checks import Check
from claims.rules.restating import Restatement, checks_on_costs
from claims.schedules.rules.study import Study
from claims.schedules.rules.volume_checks import UNDERSTATING, checks_on_volumes
from committee.casework.rules.adjustments import Place
from committee.casework.rules.findings import Findings
from committee.casework.rules.questions import Question
from p232site.core.amounts import ZERO
from p232site.core.digests import digest_of, digest_of_repr

# The parts of the facts that a judgement keeps a digest of, as a page names them.
PARTS = {
    "claim": "the claim",
    "instructions": "the instructions on record",
    "guidance": "the Authority’s guidance",
    "documents": "the answers and documents received",
    "findings": "the findings",
    "figures": "the figures allowed",
    "warnings": "the warnings about its figures",
    "acted_on": "the figures that it acts on",
}

# A finding is not unsettled by later findings, or by what those do to the figures and warnings.
PARTS_BEHIND_A_FINDING = ("claim", "instructions", "guidance", "documents")

Digests = Mapping[str, str]


class Standing(Enum):
    UNDECIDED = auto()
    DETERMINED = auto()
    CLOSED = auto()  # withdrawn or invalid


class Judgement(NamedTuple):
    """Reasons, a finding or a motion, with the digests of the facts that it was made on."""

    since: str  # completes "Since ..."
    seen: Digests
    acted_on: str = ""  # for a finding, today's digest of the figures that it acts on


@dataclass(frozen=True)
class Resolved:
    """A warning that a finding cured, or that a member accepted with a note."""

    warning: Check  # as it read at the time
    key: str
    compared_with: Sequence[str]  # the references of the other claims that it drew on
    finding: str  # the one that cured it, as in "finding 2 (Fuel: refused)"
    note: str
    by: str
    made_at: datetime
    changed_since: Sequence[str] = ()  # other facts, which do not make an acceptance lapse
    has_lapsed: bool = False

    @property
    def is_cured(self) -> bool:
        return bool(self.finding)


class Cap(NamedTuple):
    """A finding that set a heading at a rate per MWh, and that no later one has changed."""

    number: int
    heading: str
    rate: Decimal
    cost_before: Decimal


class GuidanceGiven(NamedTuple):
    reference: str
    recorded_at: datetime
    heading: str  # one that it excludes, if any
    heading_label: str


class Overlap(NamedTuple):
    """Periods of this claim that are in another's standing award, with this claim's A − B."""

    other: str
    nets: Mapping[Place, Decimal]


@dataclass(frozen=True)
class Wording:
    """What has been written for the notice, beyond the words in `Findings`."""

    written_at: datetime | None = None
    is_standard: bool = False
    settlement_run: str = ""
    above_claim: str = ""
    above_claim_up_to: Decimal | None = None
    recover_excess: str = ""


@dataclass(frozen=True)
class ScheduleFacts:
    """A Black Start claim's schedule, as allowed. Each mapping of counts is by BM Unit."""

    digest: str
    awaiting: Sequence[str]
    missing: Mapping[str, int]
    uninstructed: Mapping[str, int]
    from_interim_run: Mapping[str, int]
    revised_by_later_run: Mapping[str, int]
    loaded_runs: frozenset[str]  # those of the settlement data that it was valued on
    price_in_doubt: bool
    overlaps: Sequence[Overlap]
    # The rest can arise only once it is determined.
    awarded_uninstructed: Mapping[Place, Decimal] = field(default_factory=dict)
    instructed_not_awarded: frozenset[Place] = frozenset()
    award_at_corrected_price: Decimal | None = None


@dataclass(frozen=True)
class Facts:
    reference: str
    standing: Standing
    state_changed_at: datetime
    signature: str
    acknowledged: frozenset[str]  # the sentences of the warnings that the signatory saw
    figures: Study | Restatement  # volumes are those allowed, so a finding can cure a warning
    instructions: Sequence[str]
    disputed_units: Sequence[str]
    guidance: Sequence[GuidanceGiven]
    documents: Sequence[str]
    has_late_documents: bool
    awaits_answer: bool
    is_incomplete: bool

    findings: Findings
    claimed: Decimal  # this and `allowed` are the decision's, once the claim is determined
    allowed: Decimal
    allowed_costs: Mapping[str, Decimal]  # by heading
    labels: Mapping[str, str]  # of each heading and other subject of a finding
    schedule: ScheduleFacts | None
    wording: Wording
    questions: Sequence[Question]
    judgements: Sequence[Judgement]
    overtaken: frozenset[str]  # the keys of totals that were set for other periods

    undecided_before: str | None  # the reference of such a claim earlier in its series
    appealed_before: str | None
    units_since_lost: Sequence[str] = ()  # by the Party of the latest determined /02 (EVENT-7)
    refusals_overlooked: Decimal = ZERO  # by an award that the first release made
    caps: Sequence[Cap] = ()
    resolutions: Sequence[Resolved] = ()  # all of them: `rules.resolutions` says which count
    party_notes: Mapping[str, str] = field(default_factory=dict)  # by each warning's key

    @property
    def is_black_start(self) -> bool:
        return self.schedule is not None

    @cached_property
    def figure_checks(self) -> list[Check]:
        """The checks on the figures allowed, less those that only a finding's cut has raised."""
        if not isinstance(self.figures, Study):
            return checks_on_costs(self.figures)
        return [
            check
            for check in checks_on_volumes(self.figures, self.party_notes)
            if check.sentence in self.acknowledged
            or not (check.topic in UNDERSTATING and self.findings.steps)
        ]

    @property
    def fingerprint(self) -> str:
        """A digest of every figure and word of the notice, so that a vote is on one version."""
        return digest_of(json.dumps([self.reference, self.findings.as_json()], sort_keys=True))

    @cached_property
    def digests(self) -> dict[str, str]:
        """A short digest of each part. Prices and volumes count through figures and warnings."""
        findings = self.findings.as_json()
        schedule = self.schedule.digest if self.schedule else findings["rows"]
        parts = {
            "claim": self.signature,
            "instructions": list(self.instructions),
            "guidance": [(each.reference, each.heading) for each in self.guidance],
            "documents": list(self.documents),
            "findings": [(step["key"], step["cost_change"]) for step in findings["steps"]],
            "figures": (schedule, f"{self.allowed:.2f}", findings["earlier_awards"]),
            "warnings": [*(each.sentence for each in self.figure_checks), *self.disputed_units],
        }
        return {name: digest_of_repr(part)[:16] for name, part in parts.items()}

    def changed_since(self, judgement: Judgement) -> list[str]:
        return changed_parts(judgement.seen, self.digests | {"acted_on": judgement.acted_on})


def changed_parts(seen: Digests, now: Digests) -> list[str]:
    """Name the parts whose digests differ. A judgement from release 1.0.0 kept none to compare."""
    return [words for name, words in PARTS.items() if name in seen and seen[name] != now.get(name)]
