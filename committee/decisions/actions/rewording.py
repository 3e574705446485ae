"""Correcting a slip in a notice's words, never its figures (COMMITTEE-9).

It takes both the secretariat and the chair: one proposes the words, and the other agrees them.
"""

from collections.abc import Mapping
from datetime import datetime
from uuid import UUID

from committee.casework.queries.access import (
    DELIBERATORS,
    case_for,
    may_reword,
    require_edit_permission,
)
from committee.decisions.actions.notices import issue_reworded_notice
from committee.decisions.models import Decision, Rewording
from committee.decisions.queries.rewording import issued_decision, may_agree
from p232site.accounts.models import User
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.jobs.actions import queue


@change
def propose_rewording(
    *, claim_id: UUID, words: Mapping[str, str], slip: str, by: User, now: datetime
) -> Rewording:
    """Propose new text for the passages in `words`, replacing any proposal not yet agreed."""
    decision = _decision_for(by, claim_id, now)
    standing = decision.words()
    if unknown := sorted(words.keys() - standing.keys()):
        raise Refused(f"The notice has no passage called “{unknown[0]}”.")
    proposed = standing | {name: text.strip() for name, text in words.items()}
    if not all(proposed.values()):
        raise Refused("A passage can be corrected, but not taken out.")
    if all(proposed[name].split() == text.split() for name, text in standing.items()):
        raise Refused("Those are the words that the notice already has.")
    if not slip.strip():
        raise Refused("Say what was wrong. The Lead Party will read it in the new notice.")
    decision.rewordings.filter(agreed_at=None).delete()
    rewording = decision.rewordings.create(
        number=decision.rewordings.count() + 1,
        words=proposed,
        slip=slip.strip(),
        proposed_by=by,
        proposed_at=now,
    )
    _record("proposed", rewording, by, now)
    return rewording


@change
def agree_rewording(*, claim_id: UUID, rewording_id: UUID, by: User, now: datetime) -> Rewording:
    rewording = _pending_rewording(by, claim_id, rewording_id, now)
    if not may_agree(by, rewording, now):
        raise Refused("The secretariat and the chair must both agree, so this needs the other.")
    rewording.agreed_by, rewording.agreed_at = by, now
    rewording.save()
    _record("agreed", rewording, by, now)
    queue.enqueue(issue_reworded_notice, rewording.pk)
    return rewording


@change
def drop_rewording(*, claim_id: UUID, rewording_id: UUID, by: User, now: datetime) -> None:
    rewording = _pending_rewording(by, claim_id, rewording_id, now)
    _record("dropped", rewording, by, now)
    rewording.delete()


def _decision_for(by: User, claim_id: UUID, now: datetime) -> Decision:
    claim = case_for(by, claim_id, *DELIBERATORS)
    require_edit_permission(by, claim, now)
    if not may_reword(by, claim, now):
        raise Refused("Only the chair and the secretariat can correct a notice.")
    if (decision := issued_decision(claim)) is None:
        raise Refused(f"{claim} has no notice in force to correct.")
    return decision


def _pending_rewording(by: User, claim_id: UUID, rewording_id: UUID, now: datetime) -> Rewording:
    proposals = _decision_for(by, claim_id, now).rewordings.filter(agreed_at=None)
    if (rewording := proposals.filter(pk=rewording_id).first()) is None:
        raise Refused("That correction has since been agreed, changed or dropped.")
    return rewording


def _record(verb: str, rewording: Rewording, by: User, now: datetime) -> None:
    details = {"words": rewording.words, "slip": rewording.slip}
    trail.record(
        f"claim.rewording_{verb}", subject=rewording.decision.claim, by=by, at=now, **details
    )
