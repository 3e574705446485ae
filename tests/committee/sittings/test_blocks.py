import re
import time

import pytest
from django.core.cache import cache
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone

from committee.sittings.actions import blocks
from committee.sittings.actions.pack import render_pack
from committee.sittings.models import Motion
from p232site.audit.queries import entries_about
from p232site.core.errors import Refused
from p232site.jobs.models import Job
from p232site.people.sign_in.sessions import ACTIVE_AT
from tests.support import casework, claims, sittings
from tests.support.committee import a_secretary, make_committee, members_of, recuse
from tests.support.database import built_once
from tests.support.jobs import run_jobs
from tests.support.pdf import pdf_text
from tests.support.reference import publish

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


class Session:
    """Three assessed claims before four members. The last member is conflicted on the last."""

    def __init__(self):
        event, self.committee = claims.priced_shutdown(), make_committee(members=4)
        self.claims = [claims.make_lodged(event, fuel=fuel) for fuel in ("1000", "1100", "1234")]
        self.members = members_of(self.committee)
        self.conflicted, self.hidden = self.members[-1], self.claims[-1]
        recuse(self.conflicted, self.hidden.party)
        for claim in self.claims:
            casework.refer(claim, self.committee)
            casework.assess(claim)
        self.sitting = sittings.attend(sittings.make_sitting(self.committee, *self.claims))

    def states(self):
        return [type(claim).objects.get(pk=claim.pk).state for claim in self.claims]


@pytest.fixture
@built_once
def session():
    return Session()


def close(block, **details):
    return blocks.close_block(block_id=block.pk, **sittings.as_secretary() | details)


def test_each_claim_in_a_block_has_its_own_votes_and_record(session):
    block, _ = sittings.move_block(session.sitting)
    sittings.vote_on_block(block)
    assert len(close(block).done) == 3
    assert session.states() == ["determined"] * 3
    assert [claim.motions.get().tally["for"] for claim in session.claims] == [4, 4, 3]
    actions = [entry.action for entry in entries_about(session.hidden)]
    assert actions.count("motion.voted_on") == 3
    assert {"motion.put", "motion.carried", "claim.determined"} <= set(actions)
    assert close(block).done == []


def test_quorum_and_majority_are_counted_claim_by_claim(session):
    block, _ = sittings.move_block(session.sitting)
    sittings.vote_on_block(block, *session.members[1:])
    closed = close(block, early=True)
    assert session.states() == ["determined", "determined", "under_review"]
    assert "There is no quorum" in closed.why_skipped[0]
    sittings.vote_on_block(block, session.members[0], session.members[1], choice="against")
    close(block)
    assert session.hidden.motions.get().state == Motion.State.LOST


def test_a_claim_with_a_warning_or_an_open_request_stays_out_and_says_why(session):
    casework.adjust(session.claims[0], "fuel", "4001")
    casework.ask(session.claims[1])
    _, batch = sittings.move_block(session.sitting)
    assert batch.done == [session.hidden]
    assert "More than was claimed" in dict(batch.skipped)[session.claims[0]]
    assert dict(batch.skipped)[session.claims[1]] == "An answer, or advice, is still awaited."


def test_a_claim_changed_during_the_vote_is_not_carried_with_the_rest(session):
    block, _ = sittings.move_block(session.sitting)
    sittings.vote_on_block(block)
    casework.adjust(session.claims[0], "fuel", "3000")
    assert "Changed since the block was put: the findings" in close(block).why_skipped[0]
    assert session.states() == ["under_review", "determined", "determined"]


def test_a_claim_taken_out_can_be_moved_only_by_itself(session):
    block, _ = sittings.move_block(session.sitting)
    sittings.vote_on_block(block)
    acting = {"by": session.conflicted, "now": timezone.now()}
    with pytest.raises(PermissionDenied):
        blocks.take_out_of_block(motion_id=session.hidden.motions.get().pk, **acting)
    motion = blocks.take_out_of_block(motion_id=session.claims[0].motions.get().pk, **acting)
    close(block)
    with pytest.raises(Refused, match="taken out of a block"):
        sittings.move_block(session.sitting)
    sittings.carry(sittings.move(motion.item, claim=session.claims[0]))
    assert session.states() == ["determined"] * 3


def test_a_vote_counts_only_on_what_was_on_the_page(session, client_for):
    block, _ = sittings.move_block(session.sitting)
    shown = session.claims[0].motions.get()
    url = reverse("console:block_vote", args=[block.pk])
    client_for(session.members[1]).post(url, {"choice": "for", "seen": shown.pk.hex})
    assert [claim.motions.get().votes.count() for claim in session.claims] == [1, 0, 0]


def test_a_spoken_vote_reaches_only_what_the_member_may_see(session):
    block, _ = sittings.move_block(session.sitting)
    spoken = {"block_id": block.pk, "choice": "for", **sittings.as_secretary()}
    assert blocks.vote_on_block(member=session.conflicted, **spoken) == 2
    sittings.vote_on_block(block, session.members[0], choice="against")
    with pytest.raises(Refused, match="No motion in this block is open to that vote"):
        blocks.vote_on_block(member=session.members[0], **spoken)


def test_nothing_that_happens_to_a_hidden_claim_reaches_the_conflicted_member(session, client_for):
    block, _ = sittings.move_block(session.sitting)
    reader = client_for(session.conflicted)
    urls = [block.get_absolute_url(), session.sitting.get_absolute_url(), "/console/"]
    urls += [session.claims[0].agenda_items.get().get_absolute_url(), "/console/claims/"]

    def look():
        return [re.sub(r"\w{64}", "", reader.get(url).text) for url in urls]

    before = look()
    assert "2 claims, with awards of £3,600.00" in before[0]
    assert not any(session.hidden.party.name in page or "2,536" in page for page in before)
    version = re.search(r'data-version="(\w+)"', before[0])[1]

    motion = session.hidden.motions.get()
    blocks.take_out_of_block(motion_id=motion.pk, **sittings.as_secretary())
    sittings.carry(sittings.move(motion.item, claim=session.hidden))

    assert look() == before
    assert reader.get(urls[0], headers={"P232-Following": version}).status_code == 204
    sittings.vote_on_block(block, session.members[0])
    assert reader.get(urls[0], headers={"P232-Following": version}).status_code == 200


def test_following_a_session_keeps_nobody_signed_in(session, client_for):
    reader, url = client_for(session.members[0]), session.sitting.get_absolute_url()
    stored = reader.session
    stored[ACTIVE_AT] = idle_since = time.time() - 600
    stored.save()
    assert reader.get(url, headers={"P232-Following": "old"}).status_code == 200
    assert reader.session[ACTIVE_AT] == idle_since
    reader.get(url)
    assert reader.session[ACTIVE_AT] > idle_since


def test_whoever_closes_a_vote_is_told_that_it_does_not_cast_theirs(session, client_for):
    block, _ = sittings.move_block(session.sitting)
    chair, url = client_for(session.members[0]), reverse("console:block_close", args=[block.pk])
    assert "You have not voted, and this page does not cast your vote" in chair.get(url).text
    assert "Still to vote" in chair.post(url).text
    assert client_for(session.members[1]).get(url).status_code == 403


@pytest.fixture
def large_block(session, monkeypatch):
    monkeypatch.setattr("committee.sittings.views.blocks._MOST_CLOSED_AT_ONCE", 2)
    block, _ = sittings.move_block(session.sitting)
    sittings.vote_on_block(block, *session.members[1:])
    return reverse("console:block_close", args=[block.pk])


def test_the_worker_closes_a_large_block_and_the_session_waits(session, large_block, client_for):
    cache.set("heartbeat:worker", timezone.now())
    secretary = client_for(a_secretary())
    progress = secretary.post(large_block, {"early": "on"}).url
    assert "Counted so far: 0 of 3" in secretary.get(progress).text
    assert "Counted" not in client_for(session.members[0]).get(progress).text
    with pytest.raises(Refused, match="still being counted"):
        sittings.adjourn(session.sitting)
    run_jobs()
    page = secretary.get(progress, follow=True).text
    assert "Carried: 2. Votes closed: 2." in page
    assert f"{session.hidden}: There is no quorum" in page
    assert session.states() == ["determined", "determined", "under_review"]
    assert sittings.adjourn(session.sitting).closed_at


def test_with_no_worker_the_page_closes_a_large_block_itself(session, large_block, client_for):
    page = client_for(a_secretary()).post(large_block, {"early": "on"}, follow=True)
    assert "Carried: 2. Votes closed: 2." in page.text


def test_the_pack_opens_with_each_readers_own_amounts_and_pages(session):
    def opening(reader):
        text = pdf_text(render_pack(session.sitting, reader, timezone.now()))
        return re.findall(r"(£[\d,.]+) £[\d,.]+ (\d+)\b", text.partition("This pack shows")[0])

    assert opening(a_secretary()) == [("£1,600.00", "2"), ("£2,000.00", "3"), ("£2,536.00", "4")]
    assert opening(session.conflicted) == [("£1,600.00", "2"), ("£2,000.00", "3")]


def publish_other_volumes(claim):
    publish(claim.event, claim.instructions().get().bm_unit.code, metered=[20] * 4)


@pytest.mark.parametrize("worker_runs", [True, False])
@pytest.mark.parametrize(
    ("change", "why"),
    [
        (publish_other_volumes, "the warnings about its figures. Volumes unlike Elexon’s."),
        (casework.ask, "An answer, or advice, is still awaited."),
        (lambda claim: casework.assess(claim, reasons="Other words."), "reasons have been changed"),
        (claims.withdraw, "has been withdrawn"),
    ],
)
def test_a_claim_whose_facts_change_during_the_vote_leaves_the_block(
    session, change, why, worker_runs
):
    block, _ = sittings.move_block(session.sitting)
    sittings.vote_on_block(block)
    Job.objects.all().delete()
    change(claim := session.claims[0])
    if worker_runs:
        run_jobs()
        assert claim.motions.get().state == Motion.State.LEFT
    assert set(close(block).done) == set(session.claims[1:])
    assert why in claim.motions.get().left_because
    assert not claim.outcomes.exists()


def test_a_claim_that_left_a_block_can_join_another_once_it_has_been_looked_at(session):
    block, _ = sittings.move_block(session.sitting)
    sittings.vote_on_block(block)
    claims.answer_with_file(casework.ask(claim := session.claims[0]))
    close(block)
    with pytest.raises(Refused, match="Changed since it was last looked at"):
        sittings.move_block(session.sitting)
    casework.assess(claim)
    assert sittings.move_block(session.sitting)[1].done == [claim]
