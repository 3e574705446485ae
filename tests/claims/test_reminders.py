from datetime import UTC, datetime

import pytest
import time_machine
from django.conf import settings
from django.utils.module_loading import import_string

from claims.reminders import send_reminders
from p232site.jobs.models import Mail
from p232site.market.models import CalendarOverride
from tests.support.claims import make_lodged, signatory_of
from tests.support.events import make_shutdown
from tests.support.people import make_party, make_unit

pytestmark = pytest.mark.django_db


def february(day):
    return datetime(2025, 2, day, 9, tzinfo=UTC)


def reminders():
    return Mail.objects.filter(subject__startswith="Reminder")


def days_reminded(days):
    sent = []
    for day in days:
        before = reminders().count()
        send_reminders(february(day))
        sent += [day] * (reminders().count() - before)
    return sent


@pytest.fixture
def event():
    """Claims close on Friday 21 February 2025, and its one Party has not started."""
    party = make_party()
    signatory_of(party)
    return make_shutdown(make_unit(party), began_at=datetime(2025, 1, 24, 16, 52, tzinfo=UTC))


def test_each_reminder_goes_once_and_only_to_a_party_that_has_not_lodged(event):
    claim = make_lodged(event)
    assert days_reminded([6, 7, 7, 13, 14, 19, 20, 20, 21, 22]) == [7, 14, 20]
    assert not reminders().filter(recipient=claim.signed_by.email).exists()


def test_after_downtime_only_the_latest_goes(event):
    assert days_reminded([18, 19]) == [18]


def test_reminders_follow_a_moved_deadline(event):
    assert days_reminded([14]) == [14]
    CalendarOverride.objects.create(
        day=february(19).date(), is_business_day=False, reason="Example"
    )
    assert days_reminded([17, 20, 21, 24, 25]) == [17, 21]
    assert "24 February 2025" in reminders().latest("created_at").subject


def test_the_scheduled_sweep_sends_them(event):
    with time_machine.travel(february(7)):
        import_string(settings.CELERY_BEAT_SCHEDULE["sweep-deadlines"]["task"])()
    assert reminders().get().subject == "Reminder: your claim is due by 21 February 2025"
