"""The Party's claim page shows what its notice shows, once that is issued, and nothing more."""

import re

import pytest
from django.utils import timezone
from django.utils.html import strip_tags

from committee.casework.actions.papers import add_note
from committee.decisions.actions.rewording import agree_rewording, propose_rewording
from committee.members.queries import committee_for
from tests.support import casework, claims
from tests.support.committee import a_secretary, members_of
from tests.support.jobs import run_jobs

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def quick_notices(monkeypatch):
    monkeypatch.setattr("committee.decisions.actions.notices.sealed_notice", lambda *_: b"%PDF")
    monkeypatch.setattr("claims.actions.receipts.render_pdf", lambda *_, **__: b"%PDF")


@pytest.fixture
def claim():
    return claims.make_lodged()


@pytest.fixture
def read(claim, client_for):
    client = client_for(claim.signed_by)

    def words():
        html = client.get(claim.get_absolute_url()).text
        html = re.sub('<li aria-current="step">', "Stage: ", html).replace("><", "> <")
        return " ".join(strip_tags(html).split())

    return words


def test_the_page_follows_a_claim_from_lodging_to_its_notice(claim, read):
    assert "Stage: Lodged" in read()
    casework.refer(claim)
    add_note(claim_id=claim.pk, text="Looks padded.", by=a_secretary(), now=timezone.now())
    casework.adjust(claim, total="3900", reason="One invoice was counted twice.")
    assert "Stage: With the committee" in read()
    casework.determine(claim, reasons="The rest was prudent.")
    decided = ["The rest was prudent.", "One invoice was counted twice."]
    decided += ["Fuel £4,000.00 £3,900.00 −£100.00"]
    assert not any(words in read() for words in decided)

    run_jobs()
    page = read()
    assert all(words in page for words in [*decided, "Stage: Decided", "Nothing has been paid"])
    assert "Looks padded." not in page
    assert casework.a_member(claim).name not in page


def test_a_reopened_claim_shows_the_earlier_decision_until_the_next_notice(claim, read):
    casework.rule_invalid(claim, "There was no meter reading.")
    run_jobs()
    assert "There was no meter reading." in read()
    claims.reopen(claim)
    casework.determine(claim, reasons="The reading has come.")
    assert "This is the earlier decision" in read()
    assert "The reading has come." not in read()
    run_jobs()
    assert "The reading has come." in read()
    assert "There was no meter reading." not in read()


def test_corrected_words_appear_only_with_their_notice(claim, read):
    casework.determine(claim, reasons="It was imprudent.")
    run_jobs()
    about = {"claim_id": claim.pk, "now": timezone.now()}
    words = {"reasons": "It was prudent."}
    rewording = propose_rewording(words=words, slip="A typo.", by=a_secretary(), **about)
    agree_rewording(rewording_id=rewording.pk, by=members_of(committee_for(claim))[0], **about)
    assert "It was imprudent." in read()
    run_jobs()
    assert "It was prudent." in read()
