from datetime import UTC, date, datetime, timedelta

import pytest
from django.core.exceptions import PermissionDenied

from claims.actions.drafts import save_evidence_time
from claims.actions.evidence import tie_evidence
from claims.actions.extensions import (
    decide_extension,
    end_spent_extension,
    finish_evidence,
    grant_extension,
    request_time_to_claim,
)
from claims.actions.lifecycle import withdraw_claim
from claims.models import ExtensionRequest, State
from claims.queries.deadlines import claim_deadline
from p232site.core.errors import Refused
from p232site.core.london import end_of_day
from p232site.jobs.models import Mail
from p232site.market.models import CalendarOverride
from tests.support.claims import (
    ask_for_time,
    attach,
    lodge,
    make_draft,
    make_lodged,
    make_under_review,
    priced_shutdown,
    secretary,
    signatory_of,
)
from tests.support.people import make_preparer

pytestmark = pytest.mark.django_db

STORM = datetime(2025, 1, 24, 16, 52, tzinfo=UTC)
DEADLINE = date(2025, 2, 21)
IN_TIME, TOO_LATE = end_of_day(DEADLINE) - timedelta(seconds=1), end_of_day(DEADLINE)
MARCH = date(2025, 3, 3)


@pytest.fixture
def event():
    return priced_shutdown(began_at=STORM)


def answer(request, until, now=IN_TIME):
    return decide_extension(
        request_id=request.pk, until=until, reasons="As minuted.", by=secretary(), now=now
    )


def extend(event, party, until, now=TOO_LATE):
    party_id = party and party.pk
    return grant_extension(
        event_id=event.pk, party_id=party_id, until=until, reasons="", by=secretary(), now=now
    )


def state_of(claim):
    claim.refresh_from_db()
    return claim.state


def test_asking_does_not_stop_the_clock_and_a_refusal_leaves_the_deadline(event):
    claim = make_draft(event)
    request = ask_for_time(claim, now=IN_TIME)
    assert ask_for_time(claim, now=IN_TIME) == request
    with pytest.raises(Refused, match="still undecided"):
        ask_for_time(claim, days=20, now=IN_TIME)
    with pytest.raises(Refused, match="late"):
        lodge(claim, now=TOO_LATE)
    answer(request, None)
    assert (claim_deadline(claim), state_of(claim)) == (DEADLINE, State.DRAFT)
    with pytest.raises(Refused, match="no longer awaits"):
        answer(request, MARCH)


def test_a_grant_of_less_than_was_asked_moves_only_that_partys_deadline(event):
    claim, rival = make_draft(event), make_draft(event)
    answer(ask_for_time(claim), MARCH, now=TOO_LATE)
    assert (claim_deadline(claim), claim_deadline(rival)) == (MARCH, DEADLINE)
    assert lodge(claim, now=TOO_LATE).state == State.LODGED


def test_a_request_needs_a_signatory_a_later_date_and_to_be_in_time(event):
    claim = make_draft(event)
    with pytest.raises(Refused, match="time to ask ended"):
        ask_for_time(claim, now=TOO_LATE)
    with pytest.raises(Refused, match="must be after 21 February"):
        ask_for_time(claim, days=0)
    about = {"event_id": event.pk, "party_id": claim.party_id, "until": MARCH, "now": IN_TIME}
    with pytest.raises(PermissionDenied):
        request_time_to_claim(reasons="Flood", by=make_preparer(claim.party), **about)


def test_the_committee_extends_unasked_for_one_or_all_even_after_the_deadline(event):
    claim, rival = make_draft(event), make_draft(event)
    extend(event, claim.party, MARCH + timedelta(days=7))
    assert claim_deadline(rival) == DEADLINE
    extend(event, None, MARCH)
    assert (claim_deadline(claim), claim_deadline(rival)) == (date(2025, 3, 10), MARCH)
    told = Mail.objects.filter(recipient=signatory_of(rival.party).email, subject__contains="now")
    assert told.get().subject == "The deadline for your claim is now 3 March 2025"
    with pytest.raises(Refused, match="already passed"):
        extend(event, None, MARCH, now=end_of_day(MARCH))


def test_a_notified_deadline_moves_later_but_never_earlier(event):
    claim = make_draft(event)
    override = CalendarOverride.objects.create(day=date(2025, 2, 8), is_business_day=True)
    assert claim_deadline(claim) == DEADLINE
    override.day, override.is_business_day = date(2025, 2, 7), False
    override.save()
    assert claim_deadline(claim) == date(2025, 2, 24)


def test_evidence_follows_only_within_time_granted_and_the_amount_stays(event):
    claim = make_lodged(event)
    request = ask_for_time(claim)
    assert state_of(claim) == State.EXTENSION_REQUESTED
    with pytest.raises(Refused, match="has been lodged"):
        attach(claim, "early.txt", now=IN_TIME)
    answer(request, MARCH)
    last_second = end_of_day(MARCH) - timedelta(seconds=1)
    assert attach(claim, "more.txt", now=last_second).kind == "later"
    with pytest.raises(Refused, match="has been lodged"):
        attach(claim, "late.txt", now=end_of_day(MARCH))

    end_spent_extension(claim_id=claim.pk, now=last_second)
    assert state_of(claim) == State.EXTENSION_REQUESTED
    end_spent_extension(claim_id=claim.pk, now=end_of_day(MARCH))
    assert (state_of(claim), claim.amount_claimed) == (State.UNDER_REVIEW, 1600)


def test_only_evidence_that_follows_can_be_tied_to_costs_in_the_time_granted(event):
    claim = make_lodged(event)
    signed = claim.evidence.get()
    answer(ask_for_time(claim), MARCH)
    now = end_of_day(MARCH) - timedelta(seconds=1)
    later = attach(claim, "more.txt", now=now)
    tie = {"claim_id": claim.pk, "supports": {"fuel": None}, "by": later.added_by}
    assert tie_evidence(evidence_id=later.pk, now=now, **tie).amounts == {"fuel": None}
    assert attach(claim, supports={"fuel": None}, now=now).amounts == {}  # the signed file again
    for evidence, when in [(signed, now), (later, end_of_day(MARCH))]:
        with pytest.raises(Refused, match="has been lodged"):
            tie_evidence(evidence_id=evidence.pk, now=when, **tie)


def test_a_refusal_sends_the_claim_for_review_unless_earlier_time_is_still_running(event):
    refused, running = make_lodged(event), make_lodged(event)
    answer(ask_for_time(refused), None)
    answer(ask_for_time(running), MARCH)
    answer(ask_for_time(running, days=30), None)
    assert (state_of(refused), state_of(running)) == ("under_review", "extension_requested")
    finish_evidence(claim_id=running.pk, by=running.signed_by, now=IN_TIME)
    assert state_of(running) == State.UNDER_REVIEW


def test_a_request_lapses_with_its_claim_and_none_follows_referral(event):
    claim = make_lodged(event)
    ask_for_time(claim)
    withdraw_claim(claim_id=claim.pk, by=claim.signed_by, now=IN_TIME)
    assert not ExtensionRequest.objects.pending().exists()
    with pytest.raises(Refused, match="between lodging and referral"):
        ask_for_time(make_under_review(event))


def test_only_the_proposed_edition_has_the_box_for_sixty_more_business_days(event):
    def tick(claim):
        by = signatory_of(claim.party)
        return save_evidence_time(claim_id=claim.pk, wants_evidence_time=True, by=by, now=IN_TIME)

    with pytest.raises(Refused, match="whole claim comes at once"):
        tick(make_draft(event))
    proposed = priced_shutdown(began_at=STORM + timedelta(hours=3), edition="proposed")
    claim = lodge(tick(make_draft(proposed)))
    assert claim.state == State.EXTENSION_REQUESTED
    assert claim.extension_requests.pending().get().until == date(2025, 5, 21)
