"""Passing a closed claim's business to the claim that takes its place (CLAIM-13).

No Party can shed a request by amending, withdrawing or being ruled invalid, and none loses time
or documents by amending. Call these inside the change that lodges or withdraws a claim.
"""

from collections.abc import Sequence
from datetime import datetime
from itertools import takewhile

from claims.actions.prefill import copy_evidence
from claims.models import UNDECIDED, Claim, Evidence, InformationRequest, State
from claims.queries.series import earlier_claims, others_in_series
from claims.signals import claim_handed_over
from p232site.accounts.models import User
from p232site.audit.actions import trail


def take_over(claim: Claim, *, by: User, now: datetime) -> None:
    """Give a newly lodged claim the business of the closed claims that it replaces or follows."""
    earlier = list(earlier_claims(claim).reverse())
    since_last_live = list(takewhile(lambda each: not each.stands, earlier))
    for old in earlier:
        is_replaced = old.replaced_by_id == claim.pk
        if is_replaced or (old in since_last_live and old.replaced_by_id is None):
            if old.state == State.WITHDRAWN:
                _hand_over(old, claim, by, now)
            else:
                _repeat_unanswered_requests(old, claim, earlier)


def hand_over_withdrawn(claim: Claim, *, by: User, now: datetime) -> None:
    """Pass a withdrawn claim's business to a later /02 that states the same costs, if one waits."""
    later = others_in_series(claim).filter(position__gt=claim.position, state__in=UNDECIDED)
    if heir := later.first():
        _hand_over(claim, heir, by, now)


def _hand_over(old: Claim, heir: Claim, by: User, now: datetime) -> None:
    old.requests.update(claim=heir)
    if old.replaced_by_id == heir.pk:
        old.messages.update(claim=heir)
        copy_evidence(old.evidence.filter(kind=Evidence.Kind.LATER), heir)
    trail.record("claim.taken_over", subject=heir, by=by, at=now, from_claim=old.reference)
    claim_handed_over.send(Claim, claim=old, heir=heir, by=by, now=now)


def _repeat_unanswered_requests(invalid: Claim, heir: Claim, series: Sequence[Claim]) -> None:
    """Copy the requests that the ruling ended. The originals stay, as part of why it was made."""
    others = [heir, *(each for each in series if each != invalid)]
    ended = invalid.requests.filter(
        answered_at=None, cancelled_at=None, asked_at__lte=invalid.state_changed_at
    )
    for request in ended.values(
        "kind", "addressee", "respondent_id", "question", "due_on", "asked_by_id", "asked_at"
    ):
        if not InformationRequest.objects.filter(claim__in=others, **request).exists():
            heir.requests.create(**request)
