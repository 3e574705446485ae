"""The sample, its reviews, and what the motion, the minutes and the agenda then say."""

import re
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.urls import reverse
from django.utils import timezone
from django.utils.html import strip_tags

from claims.schedules.queries.stored_lines import read_lines
from committee.decisions.actions.proposals import proposal_for
from committee.dossier.queries.contents import Contents
from committee.sittings.actions import blocks, minutes, sample
from committee.sittings.actions.pack import render_pack
from committee.sittings.documents import render_minutes
from committee.sittings.models import Draw, Motion, Review
from committee.sittings.queries.minutes import fingerprint_of, minutes_to_approve
from committee.sittings.rules import sample as rules
from p232site.core.errors import Refused
from tests.support import casework, claims, sittings
from tests.support.committee import a_secretary, make_committee, members_of, recuse
from tests.support.database import built_once
from tests.support.pdf import pdf_text
from tests.support.people import make_party
from tests.support.reference import publish

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


class Session:
    """Four assessed claims, smallest first. The last member is conflicted on the largest."""

    def __init__(self):
        event, committee = claims.priced_shutdown(), make_committee(members=4)
        self.claims = [
            claims.make_lodged(event, make_party(code), fuel=str(1000 + 10 * at))
            for at, code in enumerate(["ALPHA", "BRAVO", "CHARLIE", "DELTA"])
        ]
        self.members, self.hidden = members_of(committee), self.claims[-1]
        self.chair, self.conflicted = self.members[0], self.members[-1]
        recuse(self.conflicted, self.hidden.party)
        for claim in self.claims:
            casework.refer(claim, committee)
            casework.assess(claim)
        self.sitting = sittings.attend(sittings.make_sitting(committee, *self.claims))
        self.url = self.sitting.get_absolute_url()

    def draw(self):
        sample.draw_sample(sitting_id=self.sitting.pk, **sittings.as_secretary())
        return self.chosen()

    def chosen(self):
        return [each for each in self.claims if Draw.objects.filter(claim=each, is_chosen=True)]

    def review(self, claim, by=None, **details):
        details = {"seen": sample.digests_of(claim), "now": timezone.now()} | details
        sample.review_claim(claim_id=claim.pk, by=by or self.chair, **details)

    def put(self, *moved):
        seen = {each.reference: proposal_for(each).fingerprint for each in moved}
        return blocks.put_block(
            sitting_id=self.sitting.pk,
            fingerprints=seen,
            require_reviews=True,
            **sittings.as_secretary(),
        )[0]


@pytest.fixture
@built_once
def session():
    return Session()


@pytest.fixture
def only_the_largest(monkeypatch):
    monkeypatch.setattr(rules, "LARGEST", 1)


def words(response):
    return " ".join(strip_tags(response.text.partition("<h1>")[2].replace("<", " <")).split())


def test_neither_drawing_again_nor_a_small_block_avoids_a_review(session, only_the_largest):
    # The two largest are the largest that each member sees. One of the other two is drawn.
    drawn, *largest = chosen = session.draw()
    assert largest == session.claims[2:]
    assert session.draw() == session.draw() == chosen
    for claim in largest:
        session.review(claim)
    with pytest.raises(Refused, match=f"must first review {drawn}\\."):
        session.put(*largest)
    session.review(drawn)
    (spared,) = set(session.claims) - set(chosen)
    with pytest.raises(Refused, match=f"must first review {spared}\\."):
        session.put(spared)
    assert not Motion.objects.exists()


def test_a_review_lapses_when_the_facts_change_or_its_member_has_a_conflict(session, client_for):
    session.draw()
    changed, recused, *_ = session.claims
    seen = sample.digests_of(changed)
    for claim in session.claims:
        session.review(claim)
    casework.assess(changed, fuel="3900")
    recuse(session.chair, recused.party)

    page = words(client_for(a_secretary()).get(f"{session.url}sample/"))
    assert f"Changed since {session.chair} reviewed it: the findings; the figures allowed." in page
    with pytest.raises(Refused, match=f"must first review {changed}, {recused}\\."):
        session.put(*session.claims)
    with pytest.raises(Refused, match="Changed while you were reading: the findings"):
        session.review(changed, seen=seen)


def test_only_an_unconflicted_member_reviews_and_a_double_click_counts_once(session):
    with pytest.raises(Refused, match="not waiting for review"):
        session.review(session.hidden)
    session.draw()
    with pytest.raises(Http404):
        session.review(session.hidden, session.conflicted)
    with pytest.raises(PermissionDenied):
        session.review(session.hidden, a_secretary())
    session.review(session.hidden)
    session.review(session.hidden)
    (record,) = Contents(session.hidden).records["reviews"]
    assert record["reviewer"]["name"] == session.chair.name


def test_only_the_member_who_asked_for_a_hearing_can_let_the_claim_back_in(session):
    def objection():
        return blocks.candidate(claim.agenda_items.get(), claim, a_secretary()).objection

    claim = session.draw()[0]
    session.review(claim, hear_alone=True)
    session.review(claim, session.members[1])
    assert objection() == f"{session.chair} asked for it to be heard by itself."
    session.review(claim)
    assert objection() == ""


def test_members_share_the_sample_and_each_review_leads_to_the_next(session, client_for):
    def review_all(member):
        client, reviewed = client_for(member), []
        assert "Review claims before the block" in client.get("/console/").text
        page = client.get(f"{session.url}sample/next/", follow=True)
        while form := re.search(r'action="(\S+/review/)".*?"seen" value="(.*?)"', page.text, re.S):
            reviewed.append(page.context["claim"])
            page = client.post(form[1], {"verdict": "block", "seen": form[2]}, follow=True)
        assert "Nothing is waiting for review." in page.text
        return reviewed, page.text

    clerk = client_for(a_secretary())
    assert "Put the block" not in clerk.get(f"{session.url}block/").text
    clerk.post(f"{session.url}sample/")
    keys = [f"{claim}:{proposal_for(claim).fingerprint}" for claim in session.claims[1:]]
    refused = clerk.post(f"{session.url}block/", {"claim": keys}).text
    assert "A member must first review" in refused
    assert refused.count(" checked>") == 3

    reviewed, last_page = review_all(session.conflicted)
    assert set(reviewed) == set(session.claims[:3])
    assert session.hidden.reference not in last_page
    assert review_all(session.chair)[0] == [session.hidden]
    assert clerk.post(f"{session.url}block/", {"claim": keys}).status_code == 302
    assert Review.objects.count() == 4


def test_the_block_and_its_minutes_say_who_reviewed_and_what_was_checked(
    session, only_the_largest, client_for
):
    cut, metered, *_ = session.claims
    casework.assess(cut, fuel="3900", reasons="Some was not burned.")
    volumes = [line.volume_mwh for line in read_lines(metered.schedule)]
    publish(metered.event, metered.instructions().get().bm_unit.code, metered=volumes)
    casework.assess(metered)
    for claim in session.draw():
        session.review(claim)
    block, chair = session.put(*session.claims), client_for(session.chair)

    page = words(chair.get(block.get_absolute_url()))
    assert page.index(session.hidden.reference) < page.index("Vote for")
    assert f"{cut} £1,600.00 £1,500.00 Cut by £100.00" in page
    assert f"£1,720.00 No {session.chair} No metered data" in page
    assert (page.count("No metered data"), page.count("Nobody ")) == (3, 1)
    # The hidden claim is the third peer, so the conflicted member has too few.
    assert "too few peers" not in page
    theirs = words(client_for(session.conflicted).get(block.get_absolute_url()))
    assert theirs.lower().count("too few peers") == 3

    sittings.vote_on_block(block)
    blocks.close_block(block_id=block.pk, **sittings.as_secretary())
    sittings.adjourn(session.sitting)
    text = words(chair.get(f"{session.url}minutes/"))
    assert text.index("Approve the minutes") < text.index("Present")
    assert f"{session.hidden} £1,720.00 £1,720.00 {session.chair} Carried 2 1 2" in text
    assert f"Took no part: {session.conflicted}." in text
    assert "Could not be run: metered volumes (no metered data)" in text
    assert (text.count(casework.REASONS), text.count("Some was not burned.")) == (1, 1)
    theirs = pdf_text(render_minutes(session.sitting, session.conflicted, timezone.now()))
    assert "Vote 1" in theirs
    assert not re.search(f"Vote 2|Took no part|{session.hidden}", theirs)


@pytest.mark.parametrize("in_block", [True, False])
def test_minutes_give_accepted_warnings_but_no_comparison_with_a_hidden_claim(
    session, client_for, settings, in_block
):
    settings.P232_OUTLIER_RATIO = Decimal("1.01")
    claim = session.claims[0]
    publish(claim.event, claim.instructions().get().bm_unit.code, metered=[20] * 4)
    casework.assess(claim)
    casework.accept(claim, "The log explains it.", by=session.chair)
    if in_block:
        block, _ = sittings.move_block(session.sitting)
        motion = block.motions.get(claim=claim)
    else:
        motion = sittings.move(claim.agenda_items.get(), claim=claim)
    sittings.carry(motion)

    chairs, conflicteds = (
        words(client_for(each).get(f"{session.url}minutes/"))
        for each in (session.chair, session.conflicted)
    )
    assert f"Accepted by {session.chair} on" in chairs
    assert (chairs.count("The log explains it."), "median" in chairs) == (2, True)
    assert (conflicteds.count("The log explains it."), "median" in conflicteds) == (1, False)
    assert "differs from metered" in conflicteds


def test_minutes_of_a_block_that_kept_no_checks_read_item_by_item(session, client_for):
    block, _ = sittings.move_block(session.sitting)
    block.motions.update(scrutiny=None)  # as a release stored them
    sittings.adjourn(session.sitting)
    acting = {"by": session.chair, "now": timezone.now()}
    seen = fingerprint_of(minutes_to_approve(session.sitting, session.chair, acting["now"]))
    minutes.approve_minutes(sitting_id=session.sitting.pk, fingerprint=seen, **acting)
    page = client_for(session.chair).get(f"{session.url}minutes/")
    assert "<table" not in page.text
    assert words(page).count("claimed. Lapsed Moved in a block.") == 4


def test_a_row_leaves_the_live_page_without_waiting_for_the_worker(session, client_for):
    block, _ = sittings.move_block(session.sitting)
    reader, url = client_for(session.chair), block.get_absolute_url()
    following = {"P232-Following": reader.get(url).context["version"]}
    casework.ask(claim := session.claims[0])
    page = words(reader.get(url, headers=following))
    assert "Left its block An answer, or advice, is still awaited." in page
    assert f"Out of the block, and so of this vote: {claim}" in page
    assert "3 claims, with awards of" in page


def test_the_agenda_has_undecided_items_first_and_leads_from_one_to_the_next(session, client_for):
    decided, warned, *others = session.claims
    item = {claim: claim.agenda_items.get() for claim in session.claims}
    sittings.carry(sittings.move(item[decided], claim=decided))
    casework.adjust(warned, "fuel", "4041")
    chair = client_for(session.chair)
    page = chair.get(session.url)
    assert [row.item for row in page.context["agenda"]] == [
        item[claim] for claim in (warned, *others, decided)
    ]
    assert re.search(f"{warned} £1,640.00 £1,641.00 [^£]*More than was claimed", words(page))
    assert page.context["next_item"] == item[warned]

    def after(claim, client):
        return client.get(item[claim].get_absolute_url()).context["next_item"]

    assert (after(others[0], chair), after(others[1], chair)) == (item[others[1]], item[warned])
    assert after(others[0], client_for(session.conflicted)) == item[warned]
    pack = pdf_text(render_pack(session.sitting, session.chair, timezone.now()))
    case = pack.partition(f"claim {warned}")[2]
    assert case.index("Worth a second look") < case.index("statement")


def test_a_comparison_is_not_shown_to_a_member_who_has_since_declared_a_conflict(
    session, client_for
):
    block, _ = sittings.move_block(session.sitting)
    member, pages = session.members[1], [block.get_absolute_url(), f"{session.url}minutes/"]

    def told_of_peers():
        return ["its peers" in words(client_for(member).get(page)) for page in pages]

    assert told_of_peers() == [True, True]
    recuse(member, session.hidden.party)
    assert told_of_peers() == [False, False]


def test_an_unread_answer_must_be_read_before_looking_again_or_a_block(session, client_for):
    claim, chair = session.claims[0], client_for(session.chair)
    claims.answer_with_file(casework.ask(claim))
    look_again = reverse("console:claim_look_again", args=[claim.reference])
    seen = chair.get(look_again).context["form"]["seen"].value()
    assert "Read the Lead Party’s answer first." in chair.post(look_again, {"seen": seen}).text

    casework.assess(claim)
    assert "Nobody has read an answer" in chair.get(f"{session.url}block/").text
    for other in session.draw():
        session.review(other)
    with pytest.raises(Refused, match="Nobody has read an answer"):
        session.put(claim)
    chair.get(claim.unread_answers.get().get_absolute_url())
    assert "Nobody has read an answer" not in chair.get(f"{session.url}block/").text
