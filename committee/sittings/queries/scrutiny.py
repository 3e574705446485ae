"""Loading what is said of each claim's checks when a block is put (COMMITTEE-13)."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any
from uuid import UUID

from claims.models import Claim, Evidence
from claims.models.claim import ClaimQuerySet
from committee.casework.queries.access import cases_for
from committee.casework.queries.caseload import Caseload
from committee.casework.queries.comparisons import neighbours_of_each
from committee.casework.queries.facts import facts_in
from committee.casework.rules.peers import why_unplaced
from committee.sittings.rules.scrutiny import PASSED, SECRETARIAT, WARNED, Scrutiny, scrutiny_json
from p232site.accounts.models import Role, User
from p232site.core.digests import digest_of_repr


def scrutinies_in(caseload: Caseload, members: Iterable[User]) -> dict[UUID, dict[str, Any]]:
    """Return the record of each claim's checks, for the secretariat and these members to read."""
    claims = caseload.claims
    readers = {SECRETARIAT: Claim.objects.lodged()} | {reader_key(m): cases_for(m) for m in members}
    compared = {key: dict(_comparisons(claims, visible)) for key, visible in readers.items()}
    evidence = Evidence.objects.filter(claim__in=claims)
    supporting = evidence.exclude(kind=Evidence.Kind.DIRECTORS_STATEMENT)
    with_evidence = set(supporting.values_list("claim", flat=True))
    return {
        key: scrutiny_json(
            facts,
            has_evidence=key in with_evidence,
            compared={reader: each[key] for reader, each in compared.items() if key in each},
        )
        for key, facts in facts_in(caseload).items()
    }


def reader_key(reader: User) -> str:
    """Return the key to what this reader is told of comparisons with peers.

    It changes with their conflicts, so a comparison is not shown once a peer in it may be hidden.
    """
    if Role.SECRETARIAT in reader.roles:
        return SECRETARIAT
    conflicts = reader.declarations.filter(conflicted=True).values_list("party", flat=True)
    return f"{reader.pk} {digest_of_repr(sorted(set(conflicts)))[:16]}"


def scrutiny_for(key: str, stored: dict[str, Any] | None) -> Scrutiny | None:
    """Return a record of checks as the reader with this key may know it. A motion may have none."""
    return Scrutiny.from_json(stored, key) if stored else None


def _comparisons(claims: Sequence[Claim], visible: ClaimQuerySet) -> Iterator[tuple[UUID, str]]:
    seen = set(visible.filter(pk__in=[claim.pk for claim in claims]).values_list("pk", flat=True))
    neighbours = neighbours_of_each(claims, visible)
    for claim in (each for each in claims if each.pk in seen):
        placings = neighbours[claim.pk].placings or []
        if any(each.is_outlier for each in placings):
            yield claim.pk, WARNED
        else:
            yield claim.pk, why_unplaced(placings) or PASSED
