"""A claim's history as its Lead Party may know it: the few audit entries that are named here."""

from dataclasses import dataclass
from datetime import datetime

from claims.models import Addressee, Claim, State
from p232site.audit.queries import entries_about

_BY_THE_PARTY = {
    "claim.started": "Draft started",
    "claim.lodged": "Signed and lodged",
    "claim.extension_requested": "More time for evidence asked for",
    "claim.evidence_finished": "Evidence complete, and sent for review",
    "claim.request_answered": "Request answered",
    "claim.appealed": "Appeal made",
    "claim.amended": "Replaced by an amended claim",
    "claim.withdrawn": "Withdrawn on form BSCP201/04",
}

_BY_OTHERS = {
    "claim.copied_to_authority": "Copied to the Authority",
    "claim.taken_over": "Took over the business of an earlier claim",
    "claim.revalued": "Total worked out again at the latest price",
    "claim.extension_granted": "More time granted",
    "claim.extension_refused": "More time refused",
    "claim.extension_ended": "Sent for review",
    "claim.referred": "Referred to the Claims Committee",
    "claim.request_made": "The committee made a request",
    "claim.request_cancelled": "Request cancelled",
    "claim.notice_issued": "Notice of the committee’s decision issued",
    "claim.notice_corrected": "Corrected notice issued",
    "claim.payment_approved": "Payment instructed",
    "claim.payment_made": "Payment made",
    "claim.payment_reversed": "Record of payment reversed, as it was made in error",
    "claim.appeal_refused": "Appeal refused",
    "claim.reopened": "Reopened",
}


@dataclass(frozen=True)
class Step:
    title: str
    at: datetime
    by: str | None


def timeline_of(claim: Claim) -> list[Step]:
    """Return the history, latest first. Only the Party's own people and requests are identified."""
    titles = _BY_THE_PARTY | _BY_OTHERS
    entries = entries_about(claim).filter(action__in=titles).reverse()
    return [
        Step(titles[action], at, name if action in _BY_THE_PARTY else None)
        for action, at, name, details in entries.values_list(
            "action", "at", "actor__name", "details"
        )
        if details.get("addressee", Addressee.PARTY) == Addressee.PARTY
    ]


def stages_reached(claim: Claim) -> int:
    """Count the stages that a claim has reached: lodged, with the committee, and decided."""
    if claim.state in (State.DETERMINED, State.INVALID):
        return 3
    return 2 if claim.state == State.UNDER_REVIEW else 1
