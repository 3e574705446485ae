"""Requests for information and for auditors' statements (CLAIM-9)."""

from collections.abc import Sequence
from datetime import date, datetime
from uuid import UUID

from django.core.exceptions import PermissionDenied

from claims.models import Addressee, Claim, InformationRequest, State
from claims.queries.files import require_file_count_limit
from claims.signals import request_answered
from p232site.accounts.models import Role, User
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import format_date
from p232site.files.models import StoredFile
from p232site.jobs.actions.mail import queue_mail
from pricing.rules.deadlines import is_late

Kind = InformationRequest.Kind


@change
def ask(
    *,
    claim_id: UUID,
    question: str,
    due_on: date,
    addressee: str = Addressee.PARTY,
    kind: str = Kind.INFORMATION,
    respondent: User | None = None,
    by: User,
    now: datetime,
) -> InformationRequest:
    claim = _reviewed_by(by, claim_id)
    if claim.state == State.WITHDRAWN:
        closed = claim.get_state_display().lower()
        raise Refused(f"{claim} has been {closed}, so nothing more can be asked about it.")
    if is_late(now, due_on):
        raise Refused(f"{format_date(due_on)} has already passed.")
    if kind == Kind.AUDITOR and addressee != Addressee.PARTY:
        raise Refused("Only the Lead Party can be asked for an auditor’s statement.")
    if addressee != Addressee.DISTRIBUTOR:
        respondent = None
    elif respondent not in User.objects.with_role(Role.DISTRIBUTOR):
        raise Refused("Choose the person at the distributor who is to answer.")
    request, created = claim.requests.outstanding().get_or_create(
        claim=claim,
        kind=kind,
        addressee=addressee,
        respondent=respondent,
        question=question,
        due_on=due_on,
        defaults={"asked_by": by, "asked_at": now},
    )
    if respondent and not request.recipients().exists():
        raise Refused(f"{respondent} acts for a Party in this event, and so cannot be asked.")
    if created:
        _record("request_made", request, by, now)
        context = {"request": request}
        queue_mail("claims/request", to=request.recipients(), key=str(request.pk), context=context)
    return request


@change
def answer_request(
    *, request_id: UUID, answer: str, files: Sequence[StoredFile] = (), by: User, now: datetime
) -> InformationRequest:
    """Record the answer to a request. A late one is accepted, and shown as late."""
    request = InformationRequest.objects.put_to(by).filter(pk=request_id).first()
    if request is None:
        raise PermissionDenied("That request was not put to you.")
    hashes = [file.sha256 for file in files]
    sent = {file.sha256 for file in request.files.all()}
    if (request.answered_by, request.answer, sent) == (by, answer, set(hashes)):
        return request
    if request.answered_by:
        raise Refused(f"{request.answered_by} has already answered this request.")
    _require_outstanding(request)
    if request.kind == Kind.AUDITOR and not files:
        raise Refused("Attach the statement, signed by the auditors.")
    if not (answer.strip() or files):
        raise Refused("Write an answer or attach a file.")
    request.answer, request.answered_by, request.answered_at = answer, by, now
    request.save()
    request.files.set(files)
    if files and request.addressee == Addressee.PARTY:
        require_file_count_limit(request.claim)
    _record("request_answered", request, by, now, sha256=hashes)
    request_answered.send(InformationRequest, request=request, by=by, now=now)
    return request


@change
def cancel_request(*, request_id: UUID, by: User, now: datetime) -> InformationRequest:
    request = InformationRequest.objects.get(pk=request_id)
    _reviewed_by(by, request.claim_id)
    _require_outstanding(request)
    request.cancelled_at = now
    request.save()
    _record("request_cancelled", request, by, now)
    return request


def _reviewed_by(user: User, claim_id: UUID) -> Claim:
    if (claim := Claim.objects.reviewable_by(user).filter(pk=claim_id).first()) is None:
        raise PermissionDenied("Only those reviewing a claim can ask about it.")
    return claim


def _require_outstanding(request: InformationRequest) -> None:
    if not InformationRequest.objects.outstanding().filter(pk=request.pk).exists():
        raise Refused("This request no longer needs an answer.")


def _record(
    what: str, request: InformationRequest, by: User, now: datetime, **details: object
) -> None:
    details |= {"request": request.pk, "addressee": request.addressee}
    trail.record(f"claim.{what}", subject=request.claim, by=by, at=now, **details)
