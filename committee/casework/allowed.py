"""Working out what is allowed: the claim's own figures, then each adjustment in turn."""

from claims.models import Claim
from claims.schedules.store import read_lines, replace_lines, store_schedule
from committee.casework import reckoning
from committee.casework.figures import exceptional_costs, lines_of, subjects_of, table_of
from committee.casework.models import Adjustment, Assessment
from committee.casework.reckoning import WHOLE_CLAIM, Scope, Table, Verdict
from p232site.core.changes import change
from p232site.core.errors import Refused


@change
def start_assessment(claim_id: str) -> None:
    """With everything allowed as claimed, unless someone has already started."""
    assessment, _ = Assessment.objects.get_or_create(claim_id=claim_id)
    if not assessment.is_worked_out:
        work_out(assessment)


def work_out(assessment: Assessment) -> None:
    """Store the allowed figures, and what each adjustment contributes to them."""
    claim = assessment.claim
    if claim.schedule:
        claimed = read_lines(claim.schedule)
        lines = lines_of(_adjusted(assessment, table_of(claimed)), like=claimed)
        if assessment.schedule:
            replace_lines(assessment.schedule, lines)
        else:
            assessment.schedule = store_schedule(event=claim.event, party=claim.party, lines=lines)
    else:
        costs = _adjusted(assessment, {WHOLE_CLAIM: exceptional_costs(claim)})[WHOLE_CLAIM]
        assessment.costs = {heading: str(amount) for heading, amount in costs.items()}
    assessment.save()


def _adjusted(assessment: Assessment, claimed: Table) -> Table:
    table = {place: dict(row) for place, row in claimed.items()}
    cost, volume = reckoning.cost_and_volume(table)
    adjustments = list(assessment.adjustments.select_related("bm_unit", "revised"))
    for adjustment in adjustments:
        _apply(adjustment, assessment.claim, table, claimed)
        new_cost, new_volume = reckoning.cost_and_volume(table)
        adjustment.cost_change, adjustment.volume_change = new_cost - cost, new_volume - volume
        cost, volume = new_cost, new_volume
    Adjustment.objects.bulk_update(adjustments, ["cost_change", "volume_change"])
    return table


def _apply(adjustment: Adjustment, claim: Claim, table: Table, claimed: Table) -> None:
    if adjustment.revised:
        table.update(table_of(read_lines(adjustment.revised)))
        return
    scope = Scope(
        figures=subjects_of(claim)[adjustment.subject].figures,
        bm_unit=adjustment.bm_unit.code if adjustment.bm_unit else None,
        first=adjustment.first_period,
        last=adjustment.last_period,
    )
    if not any(map(scope.covers, table)):
        raise Refused(
            f"{adjustment} would apply to nothing: the schedule has no line for that BM Unit "
            "in those Settlement Periods."
        )
    if adjustment.total is not None:
        reckoning.adjust(table, scope, adjustment.total)
    elif adjustment.verdict == Verdict.ALLOW:
        reckoning.allow(table, scope, claimed)
    else:
        reckoning.refuse(table, scope)
