"""A case's papers. Notes, advice and the completeness check never reach the Lead Party."""

from collections.abc import Collection
from datetime import datetime
from uuid import UUID

from django.shortcuts import get_object_or_404

from claims.actions.messages import rule_on_documents
from claims.models import Claim
from committee.casework.actions.unread import announce_answer
from committee.casework.models import CompletenessCheck, Note, UnreadAnswer
from committee.casework.queries.access import DELIBERATORS, advises_on, case_for, require_vote
from committee.casework.queries.completeness import bars_to_bulk_check, requirements_of
from committee.members.models import Referral
from p232site.accounts.models import Role, User
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.files.models import StoredFile


@change
def add_note(*, claim_id: UUID, text: str, by: User, now: datetime) -> Note:
    claim = case_for(by, claim_id, *DELIBERATORS)
    return _save_note("claim.note_added", Note(claim=claim, text=text), by, now)


@change
def give_advice(
    *, referral_id: UUID, text: str, file: StoredFile | None = None, by: User, now: datetime
) -> Note:
    referral = Referral.objects.get(pk=referral_id)
    claim = case_for(by, referral.claim_id, Role.COMMITTEE)
    if not advises_on(by, referral, now):
        raise Refused("You are not, or are no longer, asked for this advice.")
    note = Note(claim=claim, referral=referral, text=text, file=file)
    saved = _save_note("claim.advice_given", note, by, now)
    if saved is note:
        announce_answer(
            UnreadAnswer(
                claim=claim,
                advice=note,
                asked_by=referral.referred_by,
                answered_by=by,
                answered_at=now,
            )
        )
    return saved


@change
def check_completeness(
    *, claim_id: UUID, present: Collection[str], comment: str = "", by: User, now: datetime
) -> CompletenessCheck:
    """Record which items of REQ 2.10 the claim lacks. Only the committee can rule it invalid."""
    claim = case_for(by, claim_id, Role.SECRETARIAT)
    lacking = [each.value for each in requirements_of(claim) if each not in present]
    if lacking and not comment.strip():
        raise Refused("Something is not ticked. Say what is wrong with it, for the committee.")
    check = CompletenessCheck(
        claim=claim, lacking=lacking, comment=comment.strip(), checked_by=by, checked_at=now
    )
    check.save()
    trail.record("claim.checked", subject=claim, by=by, at=now, lacking=lacking, comment=comment)
    return check


@change
def record_as_complete(*, claim_id: UUID, by: User, now: datetime) -> None:
    """Record a claim as complete on the product's own checks alone, as one of a batch."""
    claim = case_for(by, claim_id, Role.SECRETARIAT)
    if bar := bars_to_bulk_check([claim])[claim.pk]:
        raise Refused(bar)
    CompletenessCheck.objects.create(claim=claim, in_bulk=True, checked_by=by, checked_at=now)
    trail.record("claim.checked", subject=claim, by=by, at=now, lacking=[], in_bulk=True)


@change
def admit_documents(
    *, message_id: UUID, admit: bool, reasons: str, by: User, now: datetime
) -> None:
    """Record whether documents that a Party sent after its deadline are admitted as evidence."""
    claim = case_for(by, get_object_or_404(Claim, messages=message_id).pk, Role.COMMITTEE)
    require_vote(by, claim, now)
    rule_on_documents(message_id=message_id, admit=admit, reasons=reasons, by=by, now=now)


def _save_note(action: str, note: Note, by: User, now: datetime) -> Note:
    """Save a note, unless it repeats the author's last one, as after a double click."""
    note.text, note.author, note.written_at = note.text.strip(), by, now
    if not note.text:
        raise Refused("Write something first.")
    last = note.claim.notes.filter(author=by, referral=note.referral).last()
    if last and last.text == note.text and _hash_of(last) == _hash_of(note):
        return last
    note.save()
    trail.record(action, subject=note.claim, by=by, at=now, note=note.pk, sha256=_hash_of(note))
    return note


def _hash_of(note: Note) -> str | None:
    return note.file.sha256 if note.file else None
