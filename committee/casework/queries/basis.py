"""What an assessment's stored figures rest on, and whether any of that has moved."""

from datetime import date

from claims.models import UNDECIDED, Claim
from committee.casework.queries.caseload import Caseload, is_unsaved
from committee.casework.rules.adjustments import VOLUME
from p232site.core.digests import digest_of_repr
from p232site.core.london import format_moment
from pricing.rules.volumes import INTERIM_RUN


def basis_in(caseload: Caseload, claim: Claim) -> str:
    """Return a digest of everything outside an assessment that could change its working."""
    spans = instructed_spans(caseload, claim) if claim.is_black_start else []
    return digest_of_repr((spans, _other_inputs(caseload, claim)))


def needs_recalculating(caseload: Caseload, claim: Claim) -> bool:
    """Whether an undecided claim's assessment is out of date, or is needed and does not exist."""
    assessment = caseload.assessment(claim)
    if assessment.claim.state not in UNDECIDED:
        return False
    if is_unsaved(assessment):
        return bool(_other_inputs(caseload, claim))
    return assessment.basis != basis_in(caseload, claim)


def instructed_spans(caseload: Caseload, claim: Claim) -> list[str]:
    """Return each BM Unit and span of time that the claim's Party may claim for, as text."""
    return sorted(
        {
            f"{each.bm_unit_id} {each.qualifying_from} {each.qualifying_until}"
            for each in caseload.instructions(claim)
        }
    )


def inherits(caseload: Caseload, claim: Claim) -> bool:
    """Whether anything that happened to the series' earlier claims bears on this one's figures."""
    earlier = caseload.earlier_claims(claim)
    if claim.stage == Claim.Stage.ANTICIPATION and earlier:
        return True  # It repeats their costs, which matters if they no longer stand.
    return any(caseload.adjustments(each) or caseload.outcomes(each)[1:] for each in earlier)


def undirected_units(caseload: Caseload, claim: Claim) -> list[str]:
    """Return the BM Units that a /02 covers on days which are not on record as its Party's.

    Its Generators may name them, or they may have changed hands since it was signed (EVENT-7).
    """
    if not (instructions := caseload.instructions(claim)):
        return []
    signed = caseload.shared_units.signed_spans[claim.pk]
    covered = caseload.shared_units.named[claim.pk] | {unit for unit, _, _ in signed}
    units = covered - {each.bm_unit.code for each in instructions}
    for each in instructions:
        ends = format_moment(each.ends_at) if each.ends_at else ""
        is_as_signed = (each.bm_unit.code, format_moment(each.starts_at), ends) in signed
        runs_past = each.handed_over_on and each.handed_over_on <= (claim.costs_to or date.max)
        if each.bm_unit.code in covered and not is_as_signed and (each.taken_over_on or runs_past):
            units.add(each.bm_unit.code)
    return sorted(units)


def units_filled_from_interim(claim: Claim) -> set[str]:
    """Return the BM Units whose volumes the Party took from the Interim Information run."""
    return {unit for unit, source in claim.volume_sources.items() if INTERIM_RUN in source["runs"]}


def _other_inputs(caseload: Caseload, claim: Claim) -> list[object]:
    claim = caseload.assessment(claim).claim
    earlier = caseload.earlier_claims(claim) if inherits(caseload, claim) else []
    inputs: list[object] = [
        (
            each.pk,
            str(each.state),
            [adjustment.pk for adjustment in caseload.adjustments(each)],
            [outcome.pk for outcome in caseload.outcomes(each)],
        )
        for each in earlier
    ]
    if claim.schedule is None:
        for each in [*earlier, claim]:
            inputs += [*caseload.rivals(each), *undirected_units(caseload, each)]
        return inputs
    if earlier:  # A question on the volumes shows what each reading is worth at today's prices.
        inputs.append(f"{claim.schedule.volume_value:.2f}")
    findings = [*caseload.earlier_adjustments(claim), *caseload.adjustments(claim)]
    is_metered = any(each.revised_id and each.subject == VOLUME for each in findings)
    if is_metered or units_filled_from_interim(claim):
        inputs.append(caseload.latest_load)
    return inputs
