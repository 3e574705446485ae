"""Each cost heading of a claim, with the files that its Lead Party says support it."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from uuid import UUID

from claims.models import Claim, Evidence, ExceptionalCost
from claims.rules.cover import Cover, HeadingCover, Support
from claims.schedules.models import Schedule
from claims.schedules.rules.lines import HEADINGS
from p232site.core.amounts import ZERO
from p232site.files.models import Scan

_BLACK_START = {each.name: each.label for each in HEADINGS if each.name != "savings"}


def supportable_headings(claim: Claim) -> dict[str, str]:
    """Return the label of each heading that a file can support, by the heading's name."""
    if claim.is_black_start:
        return dict(_BLACK_START)
    return {each.value: str(each.label) for each in ExceptionalCost.Heading}


def supports_of(evidence: Evidence, claim: Claim) -> list[tuple[str, Decimal | None]]:
    """Return the label and amount of each heading that a file supports, in the form's order."""
    amounts = evidence.amounts
    labels = supportable_headings(claim)
    return [(label, amounts[name]) for name, label in labels.items() if name in amounts]


def cover_of(claim: Claim) -> Cover:
    return covers_of([claim])[claim.pk]


def covers_of(claims: Iterable[Claim]) -> dict[UUID, Cover]:
    """Return each claim's evidence cover by its key, in at most three queries.

    It lists the headings that are claimed or have a file. A file that the virus scanner has
    blocked covers nothing, since nobody can read it.
    """
    claims = list(claims)
    claimed, files = _claimed(claims), defaultdict(list)
    tied = Evidence.objects.filter(claim__in=claims).exclude(supports={})
    for each in tied.exclude(file__scan__in=[Scan.INFECTED, Scan.UNREAD]).select_related("file"):
        for heading, amount in each.amounts.items():
            support = Support(each.file_id, each.file.name, each.file.sha256, amount)
            files[each.claim_id, heading].append(support)
    return {
        claim.pk: Cover(
            [
                HeadingCover(name, label, claimed.get(key, ZERO), files[key])
                for name, label in supportable_headings(claim).items()
                if files[key := (claim.pk, name)] or claimed.get(key)
            ]
        )
        for claim in claims
    }


def _claimed(claims: list[Claim]) -> dict[tuple[UUID, str], Decimal]:
    costs = ExceptionalCost.objects.filter(claim__in=[c for c in claims if not c.is_black_start])
    claimed = {(cost.claim_id, cost.heading): cost.amount for cost in costs}
    owners = {claim.schedule_id: claim.pk for claim in claims if claim.schedule_id}
    for key, *amounts in Schedule.objects.filter(pk__in=owners).values_list("pk", *_BLACK_START):
        for name, amount in zip(_BLACK_START, amounts, strict=True):
            claimed[owners[key], name] = amount
    return claimed
