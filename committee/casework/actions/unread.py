"""Telling the asker that an answer has come, and recording that it has been read."""

from collections.abc import Collection
from datetime import datetime
from uuid import UUID

from committee.casework.models import UnreadAnswer
from committee.casework.queries.access import DELIBERATORS, case_for, may_edit_case
from committee.casework.queries.unread import readers_of
from p232site.accounts.models import User
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.jobs.actions.mail import queue_mail


def announce_answer(answer: UnreadAnswer) -> None:
    """Save the mark on the claim, and mail whoever should read it. Call it inside a change."""
    answer.save()
    readers = readers_of([answer])[answer]
    queue_mail(
        "casework/answered", to=readers, key=f"answered:{answer.pk}", context={"answer": answer}
    )


@change
def mark_as_read(*, claim_id: UUID, answer_ids: Collection[UUID], by: User, now: datetime) -> None:
    """Record that someone was shown these answers, if their reading counts.

    It counts for the asker, the secretariat and a member who votes on the claim, but never for the
    answer's own author.
    """
    claim = case_for(by, claim_id, *DELIBERATORS)
    read = claim.unread_answers.filter(pk__in=answer_ids).exclude(answered_by=by)
    if not may_edit_case(by, claim, now):
        read = read.filter(asked_by=by)
    for answer in read:
        source = {"request": answer.request_id} if answer.request_id else {"note": answer.advice_id}
        trail.record("claim.answer_read", subject=claim, by=by, at=now, **source)
    read.delete()
