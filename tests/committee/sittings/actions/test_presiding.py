"""Putting, withdrawing and closing a motion (COMMITTEE-4)."""

from unittest.mock import patch

import pytest
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError

from committee.sittings.actions.voting import withdraw_motion
from committee.sittings.models import Motion
from p232site.audit.actions import trail
from tests.support.casework import refer
from tests.support.claims import make_lodged
from tests.support.committee import make_committee, members_of
from tests.support.sittings import as_secretary, attend, close, hear, move, vote


@pytest.fixture
def motion(db):
    claim = make_lodged()
    refer(claim, make_committee(members=4))
    return move(hear(claim), Motion.Kind.DEFER)


def test_a_member_can_close_the_vote_only_once_the_chair_has_left(motion):
    _chair, *members = members_of(motion.item.sitting.committee)
    vote(motion)
    with pytest.raises(PermissionDenied, match="Only the chair or the secretariat"):
        close(motion, by=members[0])

    attend(motion.item.sitting, members)
    assert close(motion, by=members[0]).state == Motion.State.CARRIED


def replace(motion):
    move(motion.item, Motion.Kind.DEFER, replaces_id=motion.pk)


def withdraw(motion):
    withdraw_motion(motion_id=motion.pk, **as_secretary())


@pytest.mark.parametrize("action", [replace, withdraw])
def test_a_motion_stays_open_if_the_audit_entry_for_ending_it_cannot_be_written(motion, action):
    with (
        patch.object(trail, "record_each", side_effect=DatabaseError),
        pytest.raises(DatabaseError),
    ):
        action(motion)
    assert Motion.objects.get().is_open
