"""Two people at once, each on a connection of their own."""

from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from functools import partial
from threading import Barrier

import pytest
from django.db import connection
from django.utils import timezone

from claims.actions.lifecycle import record_outcome, withdraw_claim
from claims.actions.lodging import lodge_claim
from p232site.audit.queries import entries_about
from p232site.core.errors import Refused
from tests.support.claims import (
    make_draft,
    make_under_review,
    priced_shutdown,
    secretary,
    signatory_of,
)

pytestmark = pytest.mark.django_db(transaction=True)


def at_once(*actions):
    """Whether each action went through."""
    start = Barrier(len(actions))

    def run(action):
        try:
            connection.ensure_connection()
            start.wait()
            return bool(action())
        except Refused:
            return False
        finally:
            connection.close()

    with ThreadPoolExecutor(len(actions)) as pool:
        return list(pool.map(run, actions))


def test_of_a_withdrawal_and_a_determination_exactly_one_happens():
    event = priced_shutdown()
    for _ in range(5):
        claim = make_under_review(event)
        about = {"claim_id": claim.pk, "now": timezone.now()}
        result = at_once(
            partial(withdraw_claim, by=claim.signed_by, **about),
            partial(record_outcome, allowed=Decimal(5), by=secretary(), **about),
        )
        claim.refresh_from_db()
        assert (result, claim.state, claim.outcomes.count()) in [
            ([True, False], "withdrawn", 0),
            ([False, True], "determined", 1),
        ]


def test_a_double_click_lodges_once():
    claim = make_draft()
    sign = partial(lodge_claim, claim_id=claim.pk, by=signatory_of(claim.party), now=timezone.now())
    assert at_once(sign, sign) == [True, True]
    assert entries_about(claim).filter(action="claim.lodged").count() == 1
