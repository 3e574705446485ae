import pytest
from django.utils import timezone

from committee.sittings.actions.agenda import add_deadline
from committee.sittings.models import Item
from p232site.accounts.models import Membership, PartyRole, Role
from tests.support.committee import make_committee, make_member
from tests.support.events import make_shutdown
from tests.support.people import make_party, make_unit, make_user
from tests.support.sittings import as_secretary, make_sitting


@pytest.mark.parametrize("is_member", [True, False], ids=["member", "secretariat"])
def test_joining_a_party_hides_the_items_of_its_own_events_and_no_others(db, is_member):
    committee, party = make_committee(members=0), make_party()
    person = make_member(committee, clear_of=[party]) if is_member else make_user(Role.SECRETARIAT)
    sitting, theirs, other = (
        make_sitting(committee),
        make_shutdown(make_unit(party)),
        make_shutdown(),
    )
    items = [
        add_deadline(sitting_id=sitting.pk, event_id=event.pk, party_id=party_id, **as_secretary())
        for event, party_id in [(other, None), (theirs, None), (theirs, party.pk)]
    ]
    assert set(Item.objects.visible_to(person, timezone.now())) == set(items)
    assert not Item.objects.visible_to(make_user(), timezone.now())

    Membership.objects.create(user=person, party=party, role=PartyRole.PREPARER)
    assert list(Item.objects.visible_to(person, timezone.now())) == items[:1]
