"""Only a member who is in office and in the session votes on a block (COMMITTEE-4, 10)."""

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from committee.members.actions.appointments import end_appointment
from committee.sittings.actions.blocks import vote_on_block
from committee.sittings.models import Vote
from p232site.audit.queries import entries_about
from p232site.core.errors import Refused
from tests.support import casework, claims, sittings
from tests.support.committee import members_of

pytestmark = pytest.mark.django_db


@pytest.fixture
def block():
    claim = claims.make_lodged()
    casework.assess(claim)
    return sittings.move_block(sittings.hear(claim).sitting)[0]


def test_a_member_who_has_left_the_session_has_no_vote_until_they_return(block):
    *staying, leaver = members_of(block.sitting.committee)
    sittings.attend(block.sitting, staying)
    with pytest.raises(Refused, match="is not recorded as present"):
        sittings.vote_on_block(block, leaver)
    with pytest.raises(Refused, match="is not recorded as present"):
        vote_on_block(block_id=block.pk, choice="for", member=leaver, **sittings.as_secretary())
    assert not Vote.objects.exists()

    sittings.attend(block.sitting)
    assert vote_on_block(block_id=block.pk, choice="for", by=leaver, now=timezone.now()) == 1


def test_a_member_who_has_left_the_committee_has_no_vote(block):
    leaver = members_of(block.sitting.committee)[-1]
    seat = leaver.appointments.get()
    end_appointment(appointment_id=seat.pk, reason="Resigned.", **sittings.as_secretary())
    with pytest.raises(PermissionDenied, match="Only the committee's members vote"):
        sittings.vote_on_block(block, leaver)
    assert not Vote.objects.exists()


def test_the_audit_record_says_whose_spoken_vote_was_taken_down(block):
    member, acting = members_of(block.sitting.committee)[-1], sittings.as_secretary()
    vote_on_block(block_id=block.pk, choice="against", member=member, **acting)

    entry = entries_about(block.motions.get().claim).get(action="motion.spoken_vote_recorded")
    assert entry.actor == acting["by"]
    assert (entry.details["member"], entry.details["choice"]) == (str(member.pk), "against")
