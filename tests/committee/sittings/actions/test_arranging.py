from django.utils import timezone

from tests.support.committee import make_committee
from tests.support.sittings import adjourn, make_sitting


def test_a_session_arranged_twice_over_is_one_session_unless_it_was_cancelled(db):
    committee, now = make_committee(), timezone.now()
    first = make_sitting(committee, now=now)
    assert make_sitting(committee, now=now) == first
    adjourn(first, now=now)
    assert make_sitting(committee, now=now) != first
