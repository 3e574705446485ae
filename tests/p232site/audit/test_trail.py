from decimal import Decimal

from django.utils import timezone

from p232site.audit import trail
from tests.support.people import make_party, make_user


def test_each_entry_covers_its_content_and_the_entry_before(db):
    party, user = make_party(), make_user()
    trail.record("party.added", subject=party, by=user, at=timezone.now(), sum=Decimal("1.10"))
    trail.record("party.viewed", subject=party, by=None, at=timezone.now())

    first, second = trail.entries_about(party)
    assert first.details == {"sum": "1.10"}
    assert second.previous_hash == first.hash == first.content_hash()
