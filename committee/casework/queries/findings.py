"""An assessment as the Lead Party will read it: claimed against allowed, and every reason.

The review page, the motion and the notice all show this one object, so none can differ.
"""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from decimal import Decimal
from typing import Any

from django.db.models import prefetch_related_objects
from django.template.defaultfilters import pluralize

from claims.models import Claim
from claims.queries import series
from claims.schedules.models import Schedule
from claims.schedules.rules.lines import FIGURES
from committee.casework.models import Adjustment, Assessment
from committee.casework.models.headings import cost_headings
from committee.casework.queries.allowed_figures import earlier_findings
from committee.casework.queries.figures import exceptional_costs, subjects_of
from committee.casework.rules.adjustments import VOLUME, Verdict
from committee.casework.rules.checks import periods
from p232site.core.amounts import VOLUME_PLACES, format_money, format_number

_RELATED = ("bm_unit", "revised", "assessment__claim")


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
    source: str = "own"  # or "carried" from an earlier claim, or "instructions"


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

    def as_json(self) -> dict[str, Any]:
        """Return the findings as JSON to store with a decision. Templates accept either form."""
        stored: dict[str, Any] = json.loads(json.dumps(asdict(self), default=_decimal_text))
        return stored


def _decimal_text(amount: Decimal) -> str:
    return f"{amount.normalize():f}"


def findings_of(assessment: Assessment) -> Findings:
    claim, volume, digest = assessment.claim, None, ""
    if claimed := claim.schedule:
        schedule = assessment.schedule or claimed
        rows, digest = _schedule_rows(claimed, schedule), schedule.digest
        volume = Row("Volume (MWh)", claimed.volume_mwh, schedule.volume_mwh)
    else:
        rows = _cost_rows(exceptional_costs(claim), assessment.costs)
    allowed, earlier_awards = rows[-1].allowed, series.earlier_awards(claim)
    sought = claimed.amount if claimed else claim.amount_claimed or Decimal(0)
    steps = _steps(assessment) if assessment.is_worked_out else ()
    return Findings(
        claimed=sought,
        allowed=allowed,
        earlier_awards=earlier_awards,
        award=series.award_for(claim, allowed),
        rows=rows,
        volume=volume,
        steps=[replace(step, number=number) for number, step in enumerate(steps, start=1)],
        reasons=assessment.reasons,
        other_changes=assessment.other_changes,
        regard_to_guidance=assessment.regard_to_guidance,
        settlement_run=assessment.get_settlement_run_display(),
        schedule_digest=digest,
        above_claim=assessment.above_claim if allowed > sought else "",
    )


def _steps(assessment: Assessment) -> Iterator[Step]:
    """Yield the steps as applied: carried findings, the claim's own, then uninstructed periods."""
    claim, workings = assessment.claim, assessment.workings
    if carried := {step["key"]: step for step in workings.get("carried", ())}:
        for each in earlier_findings(claim).filter(pk__in=carried).select_related(*_RELATED):
            finding, changes = _describe_carried(each, claim), _changes(carried[str(each.pk)])
            yield Step(str(each.pk), 0, finding, each.reason, *changes, source="carried")
    own = list(assessment.adjustments.all())
    prefetch_related_objects([each for each in own if each.bm_unit_id], "bm_unit")
    prefetch_related_objects([each for each in own if each.revised_id], "revised")
    for each in own:
        yield step_of(each, claim)
    if left_out := workings.get("uninstructed"):
        finding = f"{periods(sum(left_out['units'].values()))} with no instruction: left out"
        reason = "A determination covers the instructed periods, and no others (G3.3.3)."
        yield Step("", 0, finding, reason, *_changes(left_out), source="instructions")


def _changes(stored: dict[str, str]) -> tuple[Decimal, Decimal]:
    return Decimal(stored["cost"]), Decimal(stored["volume"])


def _describe_carried(adjustment: Adjustment, claim: Claim) -> str:
    return f"Found on {adjustment.assessment.claim}. {_describe(adjustment, claim)}"


def step_of(adjustment: Adjustment, claim: Claim) -> Step:
    return Step(
        str(adjustment.pk),
        adjustment.position,
        _describe(adjustment, claim),
        adjustment.reason,
        adjustment.cost_change,
        adjustment.volume_change,
    )


def _schedule_rows(claimed: Schedule, allowed: Schedule) -> list[Row]:
    headings = zip(claimed.headings, allowed.headings, strict=True)
    return [
        *(Row(label, sought, given) for (label, sought), (_, given) in headings if sought or given),
        Row("Avoidable Costs (A)", claimed.avoidable_cost, allowed.avoidable_cost, is_total=True),
        Row("Value of the volume (B)", claimed.volume_value, allowed.volume_value),
        Row("Net sum (A − B)", claimed.net, allowed.net, is_total=True),
    ]


def _cost_rows(claimed: dict[str, Decimal], stored: dict[str, str]) -> list[Row]:
    allowed = claimed | {name: Decimal(amount) for name, amount in stored.items()}
    sought, given = (sum(costs.values(), Decimal(0)) for costs in (claimed, allowed))
    return [
        *(
            Row(label, claimed[name], allowed[name])
            for name, label in cost_headings(black_start=False).items()
            if claimed[name] or allowed[name]
        ),
        Row("Exceptional Costs to date", sought, given, is_total=True),
    ]


def _describe(adjustment: Adjustment, claim: Claim) -> str:
    if lifted := adjustment.lifts:
        return f"Lifted: the finding on {lifted.assessment.claim} “{_describe(lifted, claim)}”"
    if revised := adjustment.revised:
        if adjustment.subject == VOLUME:
            return f"Volume in {periods(revised.line_count)}: set to that shown by metering"
        if not any(getattr(revised, name) for name in FIGURES):
            return f"{periods(revised.line_count)} found to have no cost and no volume"
        return f"{revised.line_count:,} line{pluralize(revised.line_count)} of the schedule revised"
    subject = subjects_of(claim)[adjustment.subject].label
    unit = f" for {adjustment.bm_unit}" if adjustment.bm_unit else ""
    return f"{subject}{unit}{_periods(adjustment)}: {_verdict(adjustment)}"


def _periods(adjustment: Adjustment) -> str:
    first, last = adjustment.first_period, adjustment.last_period
    if first and first == last:
        return f" in {first}"
    if first and last:
        return f" from {first} to {last.number if first.day == last.day else last}"
    return f" from {first}" if first else f" up to {last}" if last else ""


def _verdict(adjustment: Adjustment) -> str:
    if adjustment.total is None:
        return "allowed as claimed" if adjustment.verdict == Verdict.ALLOW else "refused"
    if adjustment.subject == VOLUME:
        return f"adjusted to {format_number(adjustment.total, VOLUME_PLACES)} MWh"
    return f"adjusted to {format_money(adjustment.total)}"
