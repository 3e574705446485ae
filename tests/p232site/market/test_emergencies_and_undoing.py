from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from p232site.core.errors import Refused
from p232site.market.actions.directions import record_direction
from p232site.market.actions.events import end_security_period, record_event
from p232site.market.models import Event
from pricing.imbalance.actions.derivation import derive_price
from tests.support import claims, events
from tests.support.committee import a_secretary
from tests.support.people import make_party, make_unit
from tests.support.sittings import as_secretary

pytestmark = pytest.mark.django_db


def test_a_civil_emergency_has_a_price_but_no_claims(client, client_for):
    began = events.days_ago(3)
    event = record_event(
        kind=Event.Kind.CIVIL_EMERGENCY, name="Example emergency", began_at=began, **as_secretary()
    )
    direction = {"reference": "S96/1", "text": "Words.", "given_at": began, "starts_at": began}
    direction |= {"event_id": event.pk, **as_secretary()}
    with pytest.raises(Refused, match="no claims"):
        record_direction(kind="generator", bm_units=[make_unit(make_party())], **direction)
    record_direction(kind="single_price", **direction)
    events.load_system_prices(event.first_day, days=70)
    assert derive_price(event_id=event.pk, **as_secretary()).first_day == event.first_day
    ends = timezone.now() + timedelta(days=1)
    end_security_period(event_id=event.pk, ends_at=ends, **as_secretary())
    pages = [client.get(f"/events/{event.pk}/")]
    pages += [client_for(a_secretary()).get(f"/console/events/{event.pk}/")]
    for page in pages:
        assert "None can be made for a civil emergency" in page.text
        assert "Security Period" not in page.text


def test_a_suspensions_notice_lists_its_effects():
    assert "the balancing mechanism" in events.make_shutdown().notices.last().text


def test_a_wrong_upload_is_undone_in_one_step(client_for):
    event = claims.priced_shutdown()
    before = set(event.instructions.all())
    events.instruct(event, *(make_unit(make_party()) for _ in range(3)))
    url = reverse("console:instructions_undo", args=[event.pk, event.instruction_batches.get().pk])
    clerk = client_for(a_secretary())
    assert url in clerk.get(reverse("console:instructions", args=[event.pk])).text
    assert "3 instructions removed." in clerk.post(url, {"reason": "Wrong file."}, follow=True).text
    assert set(event.instructions.all()) == before
    assert "already been removed" in clerk.post(url, {"reason": "Again."}).text
