"""Work out a claim's allowed figures from its claimed figures and the findings on them."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any

from django.db.models import QuerySet

from claims.models import Claim
from claims.queries.series import earlier_claims
from claims.queries.volumes import baseline_of
from claims.schedules.queries.stored_lines import read_lines
from claims.schedules.rules.lines import Line
from committee.casework.models import Adjustment, Assessment
from committee.casework.queries.figures import (
    exceptional_costs,
    instructed_places,
    subjects_of,
    table_of,
)
from committee.casework.rules import adjustments
from committee.casework.rules.adjustments import WHOLE_CLAIM, Place, Scope, Table, Verdict
from committee.casework.rules.carried_findings import Carried, Finding, carried_from, copy_of
from p232site.core.digests import digest_of_repr
from p232site.core.errors import Refused
from pricing.reference.queries.volumes import published_volumes


def lacking_places(assessment: Assessment) -> list[Place]:
    if (schedule := assessment.schedule or assessment.claim.schedule) is None:
        return []
    return sorted(
        instructed_places(assessment.claim) - {line.place for line in read_lines(schedule)}
    )


def lines_revised(allowed: list[Line], lines: Sequence[Line]) -> list[Line]:
    standing = table_of(allowed)
    changed = [line for line in lines if table_of([line])[line.place] != standing.get(line.place)]
    if not changed:
        raise Refused("Every line in that schedule is the same as what is allowed now.")
    return changed


def lines_as_metered(assessment: Assessment) -> list[Line]:
    """Return the lines whose volume differs from Elexon's loaded data, with Elexon's volume."""
    schedule = assessment.schedule or assessment.claim.schedule
    if not (lines := read_lines(schedule) if schedule else []):
        return []
    days, baseline = [line.day for line in lines], baseline_of(assessment.claim)
    published = published_volumes({line.bm_unit for line in lines}, min(days), max(days))
    suggested = {place: data.suggested(baseline) for place, data in published.items()}
    return [
        line._replace(volume_mwh=volume)
        for line in lines
        if (volume := suggested.get(line.place)) is not None and volume != line.volume_mwh
    ]


def earlier_findings(claim: Claim) -> QuerySet[Adjustment]:
    if claim.position == 1:
        return Adjustment.objects.none()
    findings = Adjustment.objects.filter(assessment__claim__in=earlier_claims(claim))
    return findings.order_by("assessment__claim__position", "position")


def basis_of(claim: Claim) -> str:
    """Return a digest of an assessment's outside inputs: earlier findings and instructions."""
    basis: list[object] = list(earlier_findings(claim).values_list("pk", flat=True))
    if claim.is_black_start:
        basis += claim.instructions().values_list("bm_unit", "qualifying_from", "qualifying_until")
    return digest_of_repr(basis)


def carried_to(claim: Claim, own: list[Adjustment]) -> list[Carried]:
    """Return the findings on earlier claims, except any lifted on this claim or one before it."""
    earlier = list(earlier_findings(claim).select_related("bm_unit", "revised"))
    lifted = {each.lifts_id for each in [*earlier, *own]}
    standing = [each for each in earlier if each.pk not in lifted and not each.lifts_id]
    return carried_from(
        (as_claimed(Claim.objects.get(pk=key))[0], [finding_in(each, claim) for each in findings])
        for key, findings in groupby(standing, lambda each: each.assessment_id)
    )


def cost_carried_off(assessment: Assessment) -> Decimal:
    """Return what earlier findings would take off this claim's costs, without storing anything."""
    carried = carried_to(assessment.claim, list(assessment.adjustments.all()))
    steps = Figures(as_claimed(assessment.claim)[0]).carry(carried) if carried else []
    return -sum((Decimal(step["cost"]) for step in steps), Decimal(0))


def uninstructed_places(claim: Claim, adjustment: Adjustment) -> list[Place]:
    """Return the claimed or revised lines in an adjustment's scope that have no instruction."""
    revisions = Adjustment.objects.filter(assessment=claim.pk).select_related("revised")
    schedules = filter(None, [claim.schedule, *(each.revised for each in revisions)])
    places = {line.place for schedule in schedules for line in read_lines(schedule)}
    covers = finding_in(adjustment, claim).scope.covers
    return sorted(filter(covers, places - instructed_places(claim))) if places else []


def finding_in(adjustment: Adjustment, claim: Claim) -> Finding:
    scope = Scope(
        figures=subjects_of(claim)[adjustment.subject].figures,
        bm_unit=adjustment.bm_unit.code if adjustment.bm_unit else None,
        first=adjustment.first_period,
        last=adjustment.last_period,
        left_out=frozenset((u, date.fromisoformat(day), n) for u, day, n in adjustment.left_out),
    )
    revised = table_of(read_lines(adjustment.revised)) if adjustment.revised else {}
    verdict = Verdict(adjustment.verdict)
    return Finding(str(adjustment.pk), verdict, scope, adjustment.total, revised)


class Figures:
    """A working copy of a claim's figures, which measures the change made by each finding."""

    def __init__(self, claimed: Table) -> None:
        self.claimed, self.table = claimed, copy_of(claimed)
        self._totals = adjustments.cost_and_volume(claimed)

    def step(self) -> tuple[Decimal, Decimal]:
        """Return the change in cost and in volume since the last call."""
        before, self._totals = self._totals, adjustments.cost_and_volume(self.table)
        return self._totals[0] - before[0], self._totals[1] - before[1]

    def carry(self, findings: list[Carried]) -> list[dict[str, str]]:
        steps = []
        for finding in findings:
            finding.apply(self.table, self.claimed)
            cost, volume = self.step()
            if cost or volume:
                steps.append({"key": finding.key, "cost": str(cost), "volume": str(volume)})
        return steps

    def keep_only(self, instructed: set[Place]) -> dict[str, Any] | None:
        if not (surplus := self.table.keys() - instructed):
            return None
        self.table = {place: row for place, row in self.table.items() if place in instructed}
        cost, volume = self.step()
        units = Counter(place[0] for place in surplus)
        return {"units": dict(units), "cost": str(cost), "volume": str(volume)}


def as_claimed(claim: Claim) -> tuple[Table, list[Line]]:
    if claim.schedule is None:
        return {WHOLE_CLAIM: exceptional_costs(claim)}, []
    lines = read_lines(claim.schedule)
    return table_of(lines), lines
