"""Work out a claim's allowed figures from its claimed figures and the findings on them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache

from django.db.models import QuerySet

from claims.models import Claim, Outcome, State
from claims.queries.exceptional_costs import anticipation_deadline
from claims.queries.series import earlier_claims
from claims.queries.volumes import baselines_of
from claims.schedules.models import Schedule
from claims.schedules.queries.from_data import Units, by_unit
from claims.schedules.queries.stored_lines import read_lines
from claims.schedules.queries.volume_study import Baselines
from claims.schedules.rules.lines import Line
from committee.casework.models import Adjustment, Assessment
from committee.casework.models.headings import cost_headings
from committee.casework.queries.basis import basis_in, inherits, undirected_units
from committee.casework.queries.caseload import Caseload
from committee.casework.queries.figures import (
    exceptional_costs,
    instructed_places,
    subjects_of,
    table_of,
)
from committee.casework.rules.adjustments import VOLUME, WHOLE_CLAIM, Place, Scope, Table, Verdict
from committee.casework.rules.assessing import assess
from committee.casework.rules.ledger import Finding
from committee.casework.rules.series import Decided, Form
from p232site.core.amounts import ZERO
from p232site.core.errors import Refused
from pricing.reference.queries.volumes import published_volumes
from pricing.rules.deadlines import is_late
from pricing.rules.volumes import Published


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
    days, baselines = [line.day for line in lines], baselines_of(assessment.claim)
    published = published_volumes({line.bm_unit for line in lines}, min(days), max(days))
    return with_published_volumes(lines, baselines, published)


def with_published_volumes(
    lines: Sequence[Line], baselines: Baselines, published: Mapping[Place, Published]
) -> list[Line]:
    """Return the lines whose volume differs from that published, with the published one."""
    return [
        line._replace(volume_mwh=volume)
        for line in lines
        if line.place in published
        and (volume := published[line.place].suggested(baselines.of(line.bm_unit))) is not None
        and volume != line.volume_mwh
    ]


def earlier_findings(claim: Claim) -> QuerySet[Adjustment]:
    if claim.position == 1:
        return Adjustment.objects.none()
    findings = Adjustment.objects.filter(assessment__claim__in=earlier_claims(claim))
    return findings.order_by("assessment__claim__position", "position")


def basis_of(claim: Claim) -> str:
    return basis_in(Caseload([claim]), claim)


def cost_carried_off(assessment: Assessment) -> Decimal:
    """Return what earlier findings would take off this claim's costs, without storing anything."""
    carried = assess(series_up_to(Caseload.of(assessment), assessment.claim)).carried
    return -sum((cost for cost, _ in carried.values()), ZERO)


def series_up_to(caseload: Caseload, claim: Claim) -> list[Form]:
    """Return the claim's series as far as itself, with every line, for `assess` to work through."""
    claim = caseload.assessment(claim).claim
    earlier = caseload.earlier_claims(claim) if inherits(caseload, claim) else []
    return [_form_of(caseload, each) for each in [*earlier, claim]]


def _form_of(caseload: Caseload, claim: Claim) -> Form:
    earlier = caseload.earlier_claims(claim)
    form = Form(
        reference=claim.reference,
        stated=as_claimed(claim)[0],
        findings=[finding_in(each, claim) for each in caseload.adjustments(claim)],
        is_live=claim.stands,
        amends=next((each.reference for each in earlier if each.pk == claim.amends_id), None),
    )
    if claim.schedule:
        return replace(form, at_rates=_at_rates(claim, claim.schedule))
    was_invalid = any(each.award is None for other in earlier for each in caseload.outcomes(other))
    deadline = anticipation_deadline(claim) if was_invalid else None
    anticipation = {cost.heading: cost.anticipation for cost in claim.costs.all()}
    return replace(
        form,
        anticipation=dict.fromkeys(form.stated[WHOLE_CLAIM], ZERO) | anticipation,
        anticipation_closed=bool(
            deadline and claim.lodged_at and is_late(claim.lodged_at, deadline)
        ),
        is_anticipation=claim.stage == Claim.Stage.ANTICIPATION,
        lodged_at=claim.lodged_at,
        is_determined=claim.state == State.DETERMINED,
        decisions=[
            _decided(each) for each in caseload.outcomes(claim) if hasattr(each, "decision")
        ],
        rivals=caseload.rivals(claim),
        undirected_units=undirected_units(caseload, claim),
    )


def _at_rates(claim: Claim, schedule: Schedule) -> Callable[[Table], Table] | None:
    """Return a function that costs a table's volumes at the claim's rates, and at nothing else."""
    units = cache(lambda: Units(schedule, baselines_of(claim), schedule.rates))

    def costed(table: Table) -> Table:
        volumes = by_unit(Line(*at, volume_mwh=row[VOLUME]) for at, row in table.items())
        return table_of(
            [
                line
                for code in schedule.rates
                for line in units().running(code).costed(volumes[code], schedule.rates_of(code))
            ]
        )

    return costed if schedule.rates else None


def _decided(outcome: Outcome) -> Decided:
    if (findings := outcome.decision.findings) is None:
        return Decided(outcome.decided_at, None)
    allowed = {row["label"]: Decimal(row["allowed"]) for row in findings["rows"]}
    headings = cost_headings(black_start=False)
    return Decided(
        outcome.decided_at, {n: allowed.get(label, ZERO) for n, label in headings.items()}
    )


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
    return Finding(
        key=str(adjustment.pk),
        verdict=Verdict(adjustment.verdict),
        scope=scope,
        total=adjustment.total,
        revised=revised,
        lifts=str(adjustment.lifts_id or ""),
        question=adjustment.question,
        reading=adjustment.reading,
        figure_before=adjustment.figure_before,
    )


def as_claimed(claim: Claim) -> tuple[Table, list[Line]]:
    if claim.schedule is None:
        return {WHOLE_CLAIM: exceptional_costs(claim)}, []
    lines = read_lines(claim.schedule)
    return table_of(lines), lines
