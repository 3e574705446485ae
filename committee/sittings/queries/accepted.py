"""The warnings that members had accepted when a claim was voted on (COMMITTEE-12)."""

from collections.abc import Sequence
from uuid import UUID

from claims.models import Claim
from committee.casework.models import Resolution
from committee.casework.queries.access import cases_for
from committee.casework.queries.caseload import Caseload
from committee.casework.queries.facts import facts_in
from committee.casework.queries.resolutions import resolved_for_reader
from committee.sittings.models import Motion
from p232site.accounts.models import User


def acceptances_of(claim: Claim) -> list[Resolution]:
    """Return the acceptances that hold on a claim, whoever may read them."""
    if not (accepted := list(claim.resolutions.filter(finding=None))):
        return []
    caseload = Caseload([claim])
    resolved = resolved_for_reader(caseload.claims, facts_in(caseload), Claim.objects.lodged())
    holding = {each.key for each in resolved[claim.pk] if not (each.is_cured or each.has_lapsed)}
    return [each for each in accepted if each.key in holding]


def accepted_for(reader: User, motions: Sequence[Motion]) -> dict[UUID, list[Resolution]]:
    """Return each motion's acceptances, less comparisons with claims hidden from the reader."""
    accepted = {motion.pk: list(motion.accepted.all()) for motion in motions}
    named = {other for rows in accepted.values() for row in rows for other in row.compared_with}
    known = set(cases_for(reader).filter(reference__in=named).values_list("reference", flat=True))
    return {
        key: [row for row in rows if known.issuperset(row.compared_with)]
        for key, rows in accepted.items()
    }
