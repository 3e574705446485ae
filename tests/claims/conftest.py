import pytest
from django.utils import timezone

from claims.actions.drafts import start_claim
from tests.support.events import make_approved_price, make_shutdown
from tests.support.people import make_party, make_preparer, make_unit


@pytest.fixture
def party(db):
    return make_party()


@pytest.fixture
def preparer(party):
    return make_preparer(party, name="Priya Example")


@pytest.fixture
def draft(party, preparer):
    """Nothing filled in, for two units over three periods at £60."""
    event = make_shutdown(make_unit(party, "T_EXAM-1"), make_unit(party, "T_EXAM-2"), periods=3)
    make_approved_price(event, "60")
    return start_claim(event_id=event.pk, party_id=party.pk, by=preparer, now=timezone.now())


@pytest.fixture
def editor(draft, preparer):
    return {"claim_id": draft.pk, "by": preparer, "now": timezone.now()}
