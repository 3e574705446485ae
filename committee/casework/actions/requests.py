"""Asking for information (CLAIM-9). `claims` keeps the record, and mails the addressee."""

import re
from datetime import date, datetime
from uuid import UUID

from claims.actions.requests import ask, cancel_request
from claims.models import Addressee, InformationRequest
from committee.casework.queries.access import DELIBERATORS, case_for, require_edit_permission
from p232site.accounts.models import User
from p232site.core.changes import change
from p232site.core.errors import Refused

_MONEY = re.compile(r"£\s*\d|\bGBP\b|\d\s*pounds\b", re.IGNORECASE)


@change
def request_information(
    *,
    claim_id: UUID,
    question: str,
    due_on: date,
    addressee: str = Addressee.PARTY,
    kind: str = InformationRequest.Kind.INFORMATION,
    respondent: User | None = None,
    by: User,
    now: datetime,
) -> InformationRequest:
    require_edit_permission(by, case_for(by, claim_id, *DELIBERATORS), now)
    if addressee != Addressee.PARTY and _MONEY.search(question):
        raise Refused(
            "Take the sum of money out of the request. The System Operator and distributors are "
            "shown no amounts."
        )
    return ask(
        claim_id=claim_id,
        question=question,
        due_on=due_on,
        addressee=addressee,
        kind=kind,
        respondent=respondent,
        by=by,
        now=now,
    )


@change
def withdraw_request(*, request_id: UUID, by: User, now: datetime) -> None:
    request = InformationRequest.objects.get(pk=request_id)
    require_edit_permission(by, case_for(by, request.claim_id, *DELIBERATORS), now)
    cancel_request(request_id=request.pk, by=by, now=now)
