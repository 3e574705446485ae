import pytest
from django.utils import timezone
from django_fsm import ConcurrentTransition

from claims.models import Claim
from tests.support.claims import lodge, make_draft


@pytest.mark.parametrize("fields", [None, ["state"], ["amount_claimed"]])
def test_a_protected_state_can_be_reloaded(db, fields):
    claim = make_draft()
    lodge(claim)
    claim.refresh_from_db(fields=fields)
    assert claim.state == "lodged"


def test_a_copy_whose_state_has_moved_on_cannot_be_saved(db):
    stale = Claim.objects.get(pk=make_draft().pk)
    lodge(stale)
    stale.lodge(by=stale.created_by, at=timezone.now())
    with pytest.raises(ConcurrentTransition):
        stale.save()
