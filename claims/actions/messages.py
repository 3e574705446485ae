"""A Party's threads with the secretariat: one for each lodged claim, and one for each event."""

from collections.abc import Sequence
from datetime import datetime
from uuid import UUID

from django.conf import settings
from django.core.exceptions import PermissionDenied

from claims.actions.mail import mail_party
from claims.models import UNDECIDED, Claim, Evidence, Message
from claims.queries.deadlines import claim_deadline, has_time_for_evidence
from claims.queries.files import require_file_count_limit
from claims.queries.threads import Thread
from p232site.accounts.models import User
from p232site.accounts.queries import require_member
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import format_date, london_date
from p232site.files.models import StoredFile
from p232site.jobs.actions.mail import queue_mail
from pricing.rules.deadlines import is_late

Admission = Message.Admission


@change
def write_to_secretariat(
    *, thread: Thread, text: str, files: Sequence[StoredFile] = (), by: User, now: datetime
) -> Message:
    """Send a Party's message. Files sent in time for an undecided claim join its evidence."""
    require_member(by, thread.party.pk)
    thread = thread.current
    message, is_new = _write(thread, text, files, by, now, from_secretariat=False)
    if not is_new:
        return message
    if files:
        _require_file_limit(thread)
    if files and (claim := Claim.objects.filter(messages=message, state__in=UNDECIDED).first()):
        message.admission = Admission.IN_TIME if _is_in_time(claim, now) else Admission.WAITING
        message.save()
        if message.admission == Admission.IN_TIME:
            _add_to_evidence(message, claim)
    key = f"message:{thread.key}:{thread.messages.filter(from_secretariat=True).count()}"
    readers, context = thread.secretariat(), {"message": message}
    queue_mail("claims/party_wrote", to=readers, key=f"{key}:{london_date(now)}", context=context)
    return message


@change
def write_to_party(
    *, thread: Thread, text: str, files: Sequence[StoredFile] = (), by: User, now: datetime
) -> Message:
    thread = thread.current
    close_thread(thread=thread, by=by, now=now)
    message, _ = _write(thread, text, files, by, now, from_secretariat=True)
    mail_party(
        thread.party.pk, "secretariat_wrote", key=str(message.pk), context={"message": message}
    )
    return message


@change
def close_thread(*, thread: Thread, by: User, now: datetime) -> None:
    """Mark the Party's messages as answered. The Party can still write again."""
    if not thread.secretariat().contains(by):
        raise PermissionDenied("Only the secretariat answers a Party's messages.")
    if thread.messages.unanswered().update(answered_at=now):
        trail.record("message.dealt_with", subject=thread.subject, by=by, at=now)


@change
def rule_on_documents(
    *, message_id: UUID, admit: bool, reasons: str, by: User, now: datetime
) -> Message:
    """Admit or refuse late documents. The caller in `committee` must check permissions."""
    message = Message.objects.to_admit().filter(pk=message_id).first()
    if message is None or message.claim is None:
        raise Refused("Those documents no longer await a decision.")
    if not (admit or reasons.strip()):
        raise Refused("Give the Party the reason for not admitting them.")
    message.admission = Admission.ADMITTED if admit else Admission.REFUSED
    message.admission_reasons = reasons.strip()
    message.save()
    if admit:
        _add_to_evidence(message, message.claim)
    trail.record(f"claim.documents_{message.admission}", subject=message.claim, by=by, at=now)
    mail_party(
        message.party_id, "documents_decided", key=str(message.pk), context={"message": message}
    )
    return message


def _write(
    thread: Thread,
    text: str,
    files: Sequence[StoredFile],
    by: User,
    now: datetime,
    *,
    from_secretariat: bool,
) -> tuple[Message, bool]:
    """Return the saved message and whether it is new. A repeat of the last one is not saved."""
    if thread.claim and thread.claim.is_draft:
        raise Refused("The secretariat sees no drafts. Write to it about the event instead.")
    if not text.strip():
        raise Refused("Write your message.")
    hashes, last = sorted(file.sha256 for file in files), thread.messages.last()
    sent = last and (last.author, last.text, sorted(file.sha256 for file in last.files.all()))
    if last and sent == (by, text.strip(), hashes):
        return last, False
    message = Message.objects.create(
        event=thread.event,
        party=thread.party,
        claim=thread.claim,
        text=text.strip(),
        from_secretariat=from_secretariat,
        author=by,
        written_at=now,
    )
    message.files.set(files)
    trail.record("message.written", subject=thread.subject, by=by, at=now, sha256=hashes)
    return message, True


def _require_file_limit(thread: Thread) -> None:
    sent = thread.messages.filter(from_secretariat=False).values("files")
    if thread.claim:
        require_file_count_limit(thread.claim)
    elif StoredFile.objects.filter(pk__in=sent).count() > settings.P232_CLAIM_FILES:
        raise Refused(
            f"Your messages about an event may have {settings.P232_CLAIM_FILES:,} files. "
            "Put some in a ZIP archive."
        )


def _is_in_time(claim: Claim, now: datetime) -> bool:
    deadline = claim_deadline(claim)
    return bool(deadline and not is_late(now, deadline)) or has_time_for_evidence(claim, now)


def _add_to_evidence(message: Message, claim: Claim) -> None:
    for file in message.files.all():
        claim.evidence.create(
            kind=Evidence.Kind.LATER,
            file=file,
            description=f"Sent with a message on {format_date(message.written_at)}",
            added_by=message.author,
            added_at=message.written_at,
        )
