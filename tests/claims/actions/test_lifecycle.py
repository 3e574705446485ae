from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone
from django_fsm import TransitionNotAllowed

from claims.actions.drafts import start_claim
from claims.actions.lifecycle import issue_outcome, refer_claim, reopen_claim, withdraw_claim
from claims.models import Claim, State
from p232site.core.errors import Refused
from p232site.files.actions.storage import store_file
from p232site.jobs.models import Mail
from tests.support.claims import decide, make_lodged, secretary, signatory_of
from tests.support.people import make_preparer

pytestmark = pytest.mark.django_db

TRANSITIONS = {
    "lodge": {"draft": "lodged"},
    "request_extension": {"lodged": "extension_requested"},
    "refer": {"lodged": "under_review"},
    "end_extension": {"extension_requested": "under_review"},
    "determine": {"under_review": "determined"},
    "rule_invalid": {"under_review": "invalid"},
    "withdraw": dict.fromkeys(["lodged", "extension_requested", "under_review"], "withdrawn"),
    "reopen": dict.fromkeys(["determined", "invalid"], "under_review"),
}


def withdraw(claim, by=None):
    return withdraw_claim(claim_id=claim.pk, by=by or signatory_of(claim.party), now=timezone.now())


def reopen(claim):
    return reopen_claim(claim_id=claim.pk, by=secretary(), now=timezone.now())


def test_every_pair_of_state_and_transition_follows_the_lifecycle():
    assert {each.name for each in Claim().get_all_state_transitions()} == set(TRANSITIONS)
    details = {"lodge": {"by": None}, "withdraw": {"by": None, "reason": ""}}
    for name, allowed in TRANSITIONS.items():
        for state in State.values:
            claim = Claim(state=state)
            arguments = {"at": timezone.now(), **details.get(name, {})}
            if state in allowed:
                getattr(claim, name)(**arguments)
            else:
                with pytest.raises(TransitionNotAllowed):
                    getattr(claim, name)(**arguments)
            assert claim.state == allowed.get(state, state)


def test_an_award_may_exceed_the_claim_but_is_never_below_zero():
    claim = make_lodged()
    first = decide(claim, "9999")
    reopen(claim)
    second = decide(claim, "-5")
    assert (first.award, second.award, second.replaces) == (Decimal(9999), Decimal(0), first)


def test_only_the_secretariat_refers_and_only_once():
    claim, now = make_lodged(), timezone.now()
    with pytest.raises(PermissionDenied):
        refer_claim(claim_id=claim.pk, by=claim.signed_by, now=now)
    refer_claim(claim_id=claim.pk, by=secretary(), now=now)
    with pytest.raises(Refused, match="Under review"):
        refer_claim(claim_id=claim.pk, by=secretary(), now=now)


def test_issuing_twice_keeps_the_first_notice_and_mails_once_without_the_amount():
    outcome = decide(make_lodged(), "1234.56")
    later = outcome.issued_at + timedelta(minutes=1)
    again = issue_outcome(
        outcome_id=outcome.pk, notice=store_file(b"2", name="2", now=later), now=later
    )
    assert (again.notice, again.issued_at) == (outcome.notice, outcome.issued_at)
    mail = Mail.objects.get(subject__contains="notice for claim")
    assert outcome.claim.get_absolute_url() in mail.body
    assert "234.56" not in mail.body


def test_a_signatory_withdraws_once_and_a_preparer_cannot():
    claim = make_lodged()
    with pytest.raises(PermissionDenied):
        withdraw(claim, make_preparer(claim.party))
    assert withdraw(claim).state_changed_at == withdraw(claim).state_changed_at
    with pytest.raises(Refused, match="Withdrawn"):
        decide(claim, "1")


def test_a_claim_once_awarded_cannot_be_withdrawn_even_when_reopened():
    claim = make_lodged()
    decide(claim, "0")
    reopen(claim)
    with pytest.raises(Refused, match="can no longer be withdrawn"):
        withdraw(claim)


def test_a_claim_reopened_after_being_ruled_invalid_can_be_withdrawn():
    claim = make_lodged()
    decide(claim, None)
    reopen(claim)
    assert withdraw(claim).state == State.WITHDRAWN


def test_a_party_has_one_live_claim_and_a_replaced_one_is_never_reopened():
    claim = make_lodged()
    with pytest.raises(Refused, match="already lodged"):
        start_claim(
            event_id=claim.event_id, party_id=claim.party_id, by=claim.signed_by, now=timezone.now()
        )
    decide(claim, None)
    replacement = make_lodged(claim.event, claim.party)
    withdraw(replacement)
    with pytest.raises(Refused, match=f"{replacement} replaced it"):
        reopen(claim)
