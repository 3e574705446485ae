"""Which of a claim's warnings were cured or accepted, as one reader may see them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from uuid import UUID

from claims.models import UNDECIDED, Claim
from claims.models.claim import ClaimQuerySet
from committee.casework.queries.access import cases_for
from committee.casework.queries.caseload import Caseload
from committee.casework.queries.checks import checks_for_reader, known_to_reader
from committee.casework.queries.comparisons import against_neighbours, neighbours_of_each
from committee.casework.queries.facts import facts_in
from committee.casework.rules.facts import Facts, Resolved, Standing
from committee.casework.rules.resolutions import resolved_among
from p232site.accounts.models import User


def resolved_warnings(claims: Iterable[Claim], reader: User | None) -> dict[UUID, list[Resolved]]:
    """Return each claim's cured and accepted warnings, by its key, in a fixed number of queries.

    With no `reader`, comparisons with other claims are left out, so anyone who may see the claim
    may read the result. `casework/parts/resolved.html` shows one claim's list.
    """
    keys = [claim.pk for claim in claims]
    resolved: dict[UUID, list[Resolved]] = {key: [] for key in keys}
    if concerned := list(Claim.objects.filter(pk__in=keys).exclude(resolutions=None)):
        caseload, visible = Caseload(concerned), cases_for(reader) if reader else None
        resolved |= resolved_for_reader(caseload.claims, facts_in(caseload), visible)
    return resolved


def resolved_for_reader(
    claims: Sequence[Claim], facts: Mapping[UUID, Facts], visible: ClaimQuerySet | None
) -> dict[UUID, list[Resolved]]:
    """Return the same as `resolved_warnings`, from facts that are already loaded."""
    # Some warnings are raised only before a vote, and what became of them still matters after it.
    bare = {
        key: replace(own, resolutions=(), standing=Standing.UNDECIDED)
        for key, own in facts.items()
        if own.resolutions
    }
    resolved: dict[UUID, list[Resolved]] = {claim.pk: [] for claim in claims}
    if concerned := [claim for claim in claims if claim.pk in bare]:
        known = known_to_reader(visible, *(facts[claim.pk] for claim in concerned))
        for key, checks in checks_for_reader(concerned, bare, visible).items():
            resolved[key] = resolved_among(checks, facts[key], known)
    return resolved


def with_open_comparison(topic: str, visible: ClaimQuerySet) -> list[UUID]:
    """Return the keys of the undecided claims on which a reader sees this comparison warn."""
    undecided = visible.filter(state__in=UNDECIDED)
    claims = list(undecided.select_related("schedule", "assessment__schedule"))
    neighbours = neighbours_of_each(claims, visible)
    caseload = Caseload(
        claim
        for claim in claims
        if any(check.topic == topic for check in against_neighbours(claim, neighbours[claim.pk]))
    )
    checks = checks_for_reader(caseload.claims, facts_in(caseload), visible)
    return [key for key, own in checks.items() if any(check.topic == topic for check in own)]
