"""What the queue shows beside a claim: who looks after it, and how many warnings it has."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from uuid import UUID

from django.db.models import F

from claims.models import UNDECIDED, Claim
from claims.rules.checks import Check
from committee.casework.actions.assessments import current_caseload
from committee.casework.models import Assignment, WarningCount
from committee.casework.queries.access import case_for, cases_for
from committee.casework.queries.facts import facts_in
from committee.casework.rules.checks import COMPARISONS
from committee.casework.rules.review import checks_from
from p232site.accounts.models import Role, User
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused

_COUNT_MAX_AGE = timedelta(minutes=15)


@change
def assign_claim(*, claim_id: UUID, owner: User | None, by: User, now: datetime) -> None:
    claim = case_for(by, claim_id, Role.SECRETARIAT)
    if owner is None:
        Assignment.objects.filter(claim=claim).delete()
    elif Role.SECRETARIAT in owner.roles and cases_for(owner).contains(claim):
        Assignment.objects.update_or_create(claim=claim, defaults={"owner": owner})
    else:
        raise Refused(f"{owner} takes no part in this claim for the secretariat.")
    trail.record("claim.assigned", subject=claim, by=by, at=now, owner=owner and owner.pk)


def warnings_among(checks: Iterable[Check]) -> int:
    """Count the warnings, except comparisons with other claims, as every reader sees the count."""
    return len(_topics(checks))


def _topics(checks: Iterable[Check]) -> list[str]:
    return [check.topic for check in checks if not check.blocks and check.topic not in COMPARISONS]


def note_warnings(claim: Claim, number: int, now: datetime) -> None:
    WarningCount.objects.update_or_create(
        claim=claim, defaults={"number": number, "counted_at": now}
    )


def note_checks(claim: Claim, checks: Iterable[Check], now: datetime) -> None:
    """Store the number and kinds of a claim's open warnings for the queue, if they have changed."""
    stored, count = getattr(claim, "warning_count", None), _count(claim.pk, checks, now)
    if not stored or (stored.number, stored.topics) != (count.number, count.topics):
        _store_counts([count])


def _count(claim_id: UUID, checks: Iterable[Check], now: datetime) -> WarningCount:
    topics = _topics(checks)
    kinds = "".join(f"|{topic}|" for topic in sorted(set(topics)))
    return WarningCount(claim_id=claim_id, number=len(topics), topics=kinds, counted_at=now)


def _store_counts(counts: Sequence[WarningCount]) -> None:
    WarningCount.objects.bulk_create(
        counts,
        update_conflicts=True,
        unique_fields=["claim"],
        update_fields=["number", "topics", "counted_at"],
    )


def count_warnings(now: datetime, most: int | None = 100) -> None:
    """Refresh the oldest warning counts, which new prices, volumes and instructions can change."""
    fresh = WarningCount.objects.filter(counted_at__gt=now - _COUNT_MAX_AGE).values("claim")
    claims = Claim.objects.filter(state__in=UNDECIDED).exclude(pk__in=fresh)
    oldest_first = claims.order_by(F("warning_count__counted_at").asc(nulls_first=True))
    caseload = current_caseload(oldest_first[:most])
    _store_counts([_count(key, checks_from(own), now) for key, own in facts_in(caseload).items()])
