"""Unread answers on a claim's page."""

from collections.abc import Collection
from typing import Any

from django.http import HttpRequest

from claims.models import Claim
from committee.casework.actions.unread import mark_as_read
from committee.casework.queries.unread import unread_answers
from p232site.accounts.queries import signed_in
from p232site.core.arrival import arrived_at


def show_answers(request: HttpRequest, claim: Claim, parts: Collection[str]) -> dict[str, Any]:
    """Mark as read the answers in the `parts` of the page being shown, and return their context.

    `unread` lists the others, for `casework/review/unread.html`. Call this before reading the
    requests and advice, so that an answer which arrives meanwhile stays unread.
    """
    unread = list(unread_answers().filter(claim=claim))
    shown = [answer for answer in unread if answer.part in parts]
    if shown and request.method == "GET":
        keys = [answer.pk for answer in shown]
        mark_as_read(
            claim_id=claim.pk, answer_ids=keys, by=signed_in(request), now=arrived_at(request)
        )
    return {
        "unread": [answer for answer in unread if answer not in shown],
        "new_answers": {answer.request_id or answer.advice_id for answer in shown},
    }
