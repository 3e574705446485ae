from contextlib import suppress
from decimal import Decimal

from django.utils import timezone

from p232site.audit.actions import trail
from p232site.audit.queries import entries_about
from p232site.core.changes import changing
from p232site.market.models import Party
from tests.support.people import make_party, make_user


def test_each_entry_covers_its_content_and_the_entry_before(db):
    party, user = make_party(), make_user()
    trail.record("party.added", subject=party, by=user, at=timezone.now(), sum=Decimal("1.10"))
    trail.record("party.viewed", subject=party, by=None, at=timezone.now())

    first, second = entries_about(party)
    assert first.details == {"sum": "1.10"}
    assert second.previous_hash == first.hash == first.content_hash()


def test_entries_written_together_keep_the_chain(db):
    party, now = make_party(), timezone.now()
    trail.record("party.added", subject=party, by=None, at=now)
    trail.record_each("party.viewed", [(party, {"page": n}) for n in (1, 2)], by=None, at=now)

    first, second, third = entries_about(party)
    assert (second.previous_hash, third.previous_hash) == (first.hash, second.hash)
    assert (third.sequence, third.hash) == (first.sequence + 2, third.content_hash())


def test_a_change_cannot_shrug_off_an_entry_that_was_not_written(db):
    with changing():
        party = make_party()
        with suppress(TypeError):
            trail.record("party.added", subject=party, by=None, at=timezone.now(), odd=object())
    assert not Party.objects.exists()
