"""The checks on lodged claims as one reader may see them. `rules.review` has the list itself."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from uuid import UUID

from claims.models import Claim
from claims.models.claim import ClaimQuerySet
from claims.rules.checks import Check
from claims.schedules.rules.study import Study
from committee.casework.models import Assessment, Guidance
from committee.casework.queries.comparisons import (
    Neighbours,
    against_neighbours,
    neighbours_of_each,
)
from committee.casework.queries.facts import facts_of, guidance_given
from committee.casework.rules.facts import Facts, Standing
from committee.casework.rules.findings import Findings
from committee.casework.rules.resolutions import unaccepted
from committee.casework.rules.review import against_award, checks_from, other_claims_in


def checks_for_reader(
    claims: Sequence[Claim],
    facts: Mapping[UUID, Facts],
    visible: ClaimQuerySet | None,
    neighbours: Mapping[UUID, Neighbours] | None = None,
) -> dict[UUID, list[Check]]:
    """Return each claim's open checks, with comparisons against the claims that are `visible`."""
    if visible is None:
        return {claim.pk: checks_from(facts[claim.pk]) for claim in claims}
    known = known_to_reader(visible, *facts.values())
    neighbours = neighbours or neighbours_of_each(claims, visible)
    return {
        claim.pk: checks_from(facts[claim.pk], known)
        + unaccepted(against_neighbours(claim, neighbours[claim.pk]), facts[claim.pk], known)
        for claim in claims
    }


def known_to_reader(visible: ClaimQuerySet | None, *facts: Facts) -> set[str]:
    """Return the references of those other claims, named in the facts, that the reader may see."""
    others = {other for each in facts for other in other_claims_in(each)}
    if visible is None or not others:
        return set()
    return set(visible.filter(reference__in=others).values_list("reference", flat=True))


def checks_on(
    assessment: Assessment,
    *,
    guidance: Sequence[Guidance] | None = None,
    findings: Findings | None = None,
    neighbours: Neighbours | None = None,
    study: Study | None = None,
) -> list[Check]:
    """Return every check on one claim. Comparisons with other claims need `neighbours`.

    Any `guidance`, `findings` or `study` is used in place of what is stored.
    """
    facts = facts_of(assessment)
    facts = replace(facts, findings=findings or facts.findings, figures=study or facts.figures)
    if guidance is not None:
        facts = replace(facts, guidance=[guidance_given(each) for each in guidance])
    if neighbours is None:
        return checks_from(facts)
    known = known_to_reader(neighbours.visible, facts)
    comparisons = against_neighbours(assessment.claim, neighbours)
    return checks_from(facts, known) + unaccepted(comparisons, facts, known)


def faults_in(facts: Facts) -> list[Check]:
    """Return the checks that would stop a determined claim being signed or determined today."""
    is_determined = facts.standing is Standing.DETERMINED
    checks = against_award(facts, other_claims_in(facts)) if is_determined else []
    return [check for check in [*checks, *facts.figure_checks] if check.blocks]


def faults_in_award(assessment: Assessment) -> list[Check]:
    return faults_in(facts_of(assessment))
