from datetime import UTC, date, datetime, timedelta

import pytest
import time_machine
from django.conf import settings
from django.db.models import F
from django.urls import reverse
from django.utils.module_loading import import_string
from icalendar import Calendar

from claims.actions.extensions import decide_extension
from claims.actions.reminders import send_reminders
from claims.actions.requests import answer_request, ask
from claims.tasks import sweep_deadlines
from p232site.jobs.models import Mail
from p232site.market.models import CalendarOverride, Event, Instruction
from tests.support.claims import ask_for_time, make_fuel_claim, make_lodged, secretary, signatory_of
from tests.support.events import make_fuel_security, make_shutdown
from tests.support.people import make_party, make_unit

pytestmark = pytest.mark.django_db

DAY = timedelta(days=1)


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
    assert (
        reminders().get().subject == f"Reminder: Lodge your claim for {event} by 21 February 2025"
    )


def test_a_party_is_told_its_deadline_once_and_it_then_never_moves_earlier(event):
    for _ in range(2):
        send_reminders(february(1))
    assert Mail.objects.filter(subject="You can claim until 21 February 2025").count() == 1
    Event.objects.update(starts_at=F("starts_at") - DAY, ends_at=F("ends_at") - DAY)
    assert days_reminded([6, 7]) == [7]


def test_anticipation_costs_are_reminded_of_until_a_claim_covers_them():
    began = datetime(2024, 12, 23, 12, tzinfo=UTC)  # sixty days before 21 February
    direction = make_fuel_security(make_unit(make_party()), began_at=began, ended=False)
    early = {"anticipation": "5", "fuel": "0", "now": began - DAY}
    make_fuel_claim(direction, stage="interim", **early)
    assert days_reminded([7]) == [7]
    make_fuel_claim(direction, stage="interim", anticipation="9", now=february(10))
    assert days_reminded([14, 20]) == []


def test_a_request_is_reminded_of_until_answered_but_not_on_the_day_it_is_made(event):
    Instruction.objects.all().delete()
    claim = make_lodged(event)
    due = {"question": "Which meter?", "due_on": date(2025, 2, 21)}
    request = ask(claim_id=claim.pk, by=secretary(), now=february(10), **due)
    assert days_reminded([10, 13, 14]) == [14]
    answer_request(request_id=request.pk, answer="Main.", by=claim.signed_by, now=february(15))
    assert days_reminded([20]) == []


def test_extra_time_for_evidence_is_reminded_of_and_then_runs_out(event):
    Instruction.objects.all().delete()
    claim = make_lodged(event)
    grant = {"until": date(2025, 2, 26), "reasons": "", "by": secretary(), "now": february(3)}
    decide_extension(request_id=ask_for_time(claim).pk, **grant)
    assert days_reminded([11, 12, 19, 25, 26]) == [12, 19, 25]
    with time_machine.travel(february(27)):
        sweep_deadlines()
    claim.refresh_from_db()
    assert claim.state == "under_review"


def test_the_calendar_file_has_each_deadline_and_moves_one_that_changes(event, client_for):
    def entries():
        with time_machine.travel(february(3)):
            client = client_for(signatory_of(event.instructions.first().lead_party))
            calendar = Calendar.from_ical(client.get(reverse("claims:calendar")).content)
        return [(each["uid"], each.start) for each in calendar.events]

    [(uid, day)] = entries()
    assert day == date(2025, 2, 21)
    CalendarOverride.objects.create(day=date(2025, 2, 19), is_business_day=False)
    assert entries() == [(uid, date(2025, 2, 24))]
