"""A claim's history as its Lead Party may know it: the few audit entries that are named here."""

from dataclasses import dataclass
from datetime import datetime

from claims.models import Claim
from p232site.audit import trail

_BY_THE_PARTY = {
    "claim.started": "Draft started",
    "claim.lodged": "Signed and lodged",
    "claim.withdrawn": "Withdrawn on form BSCP201/04",
}
_BY_OTHERS = {
    "claim.referred": "Referred to the Claims Committee",
    "claim.notice_issued": "Notice of the committee’s decision issued",
    "claim.reopened": "Reopened",
}


@dataclass(frozen=True)
class Step:
    title: str
    at: datetime
    by: str | None


def timeline_of(claim: Claim) -> list[Step]:
    """Latest first. Only the Party's own people are named."""
    titles = _BY_THE_PARTY | _BY_OTHERS
    entries = trail.entries_about(claim).filter(action__in=titles).reverse()
    return [
        Step(titles[action], at, name if action in _BY_THE_PARTY else None)
        for action, at, name in entries.values_list("action", "at", "actor__name")
    ]
