"""Who counts in a vote, and what the minutes keep of it."""

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone
from django.utils.html import strip_tags

from claims.models import Outcome
from committee.members.actions.appointments import revise_terms
from committee.sittings.actions import minutes, voting
from committee.sittings.models import Choice
from committee.sittings.queries.minutes import fingerprint_of, minutes_to_approve
from p232site.core.errors import Refused
from p232site.jobs.models import Mail
from tests.support import payments
from tests.support.casework import assess, refer
from tests.support.claims import make_lodged
from tests.support.committee import a_secretary, make_committee, make_member, members_of, recuse
from tests.support.database import built_once
from tests.support.events import correct
from tests.support.reference import register
from tests.support.sittings import adjourn, as_secretary, attend, carry, close, hear, move, vote

pytestmark = pytest.mark.django_db


@pytest.fixture
@built_once
def motion():
    claim = make_lodged()
    refer(claim, make_committee(members=4))
    assess(claim)
    return move(hear(claim), claim=claim)


def members(motion):
    return members_of(motion.item.sitting.committee)


def read_minutes(client, motion):
    page = client.get(f"/console/sessions/{motion.item.sitting_id}/minutes/").text
    return " ".join(strip_tags(page.partition("<h1>")[2]).split())


def speak(motion, member, choice="for", **acting):
    return voting.record_spoken_vote(
        motion_id=motion.pk, member_id=member.pk, choice=Choice(choice), **as_secretary() | acting
    )


def test_one_vote_among_four_present_is_no_quorum(motion):
    vote(motion, "for")
    with pytest.raises(
        Refused, match="no quorum: 3 members must have voted or abstained, and 1 has"
    ):
        close(motion, early=True)
    assert not Outcome.objects.exists()

    vote(motion, "for", "abstain", "abstain")
    assert close(motion, early=True).state == "carried"


def test_a_spoken_vote_counts_and_the_member_and_the_minutes_are_told(motion, client_for):
    chair, second, third, fourth = members(motion)
    secretary = client_for(a_secretary())
    address = f"{motion.item.get_absolute_url()}motions/{motion.pk}/spoken/"
    secretary.post(address, {"member": second.pk, "choice": "for"})
    mail = Mail.objects.get(subject="Your spoken vote has been recorded")
    assert (mail.recipient, motion.claim.party.name in mail.body) == (second.email, False)

    speak(motion, third, "against")
    for member in (chair, third):
        voting.cast_vote(motion_id=motion.pk, choice=Choice.FOR, by=member, now=timezone.now())
    with pytest.raises(Refused, match="only they can change that"):
        speak(motion, third, "against")
    with pytest.raises(PermissionDenied):
        speak(motion, fourth, by=chair)
    recuse(fourth, motion.claim.party)
    with pytest.raises(Refused, match="Only a member who is present"):
        speak(motion, fourth)

    assert close(motion).tally == {"for": 3}
    text = read_minutes(secretary, motion)
    assert f"{second} (spoken, recorded by {a_secretary()})" in text
    assert text.count("spoken") == 1


def test_minutes_say_who_left_or_took_no_part_to_those_who_may_see_the_item(motion, client_for):
    sitting, claim = motion.item.sitting, motion.claim
    *stayers, leaver = members(motion)
    conflicted = make_member(sitting.committee)
    recuse(conflicted, claim.party)
    attend(sitting)
    attend(sitting, [*stayers, conflicted])
    carry(motion)
    adjourn(sitting)

    text = read_minutes(client_for(stayers[0]), motion)
    assert f"Took no part in this item: {conflicted}." in text
    assert f"Had left, or was not yet present: {leaver}." in text
    assert client_for(conflicted).get(f"/console/sessions/{sitting.pk}/minutes/").status_code == 404


def test_settled_records_keep_the_names_of_their_day(motion, client_for):
    claim, sitting, chair = motion.claim, motion.item.sitting, members(motion)[0]
    carry(motion)
    adjourn(sitting)
    seen = fingerprint_of(minutes_to_approve(sitting, chair, timezone.now()))
    minutes.approve_minutes(sitting_id=sitting.pk, fingerprint=seen, by=chair, now=timezone.now())
    payments.give_shares(claim.event)
    payment = payments.approve(payments.prepare(claim))
    secretary, csv = client_for(a_secretary()), f"{payment.get_absolute_url()}file.csv"
    before = read_minutes(secretary, motion), secretary.get(csv).content
    assert claim.party.name in before[0]

    register(claim.instructions().get().bm_unit, claim.party, name="Renamed Example Ltd")
    correct(claim.event, name="A renamed event")
    revise_terms(
        committee_id=sitting.committee_id,
        name="A renamed committee",
        terms_of_reference="As before.",
        decided_on=timezone.localdate(),
        minute_reference="302/01",
        **as_secretary(),
    )
    assert (read_minutes(secretary, motion), secretary.get(csv).content) == before
    for name in (claim.party.name, "Renamed Example"):
        assert claim.reference in secretary.get("/console/claims/", {"q": name}).text
        found = secretary.get("/console/payments/instructions/", {"q": f'"{name}"'})
        assert str(payment) in found.text
