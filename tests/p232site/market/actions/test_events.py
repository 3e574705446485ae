from datetime import UTC, date, datetime, timedelta

import pytest
from django.core.exceptions import PermissionDenied

from p232site.accounts.models import Role
from p232site.audit.queries import entries_about
from p232site.core.errors import Refused
from p232site.jobs.models import Mail
from p232site.market.actions.events import (
    end_security_period,
    record_event,
    record_normal_operation,
)
from p232site.market.models import Event
from p232site.market.signals import event_changed
from tests.support.events import event_secretary, make_event, resume
from tests.support.people import make_party, make_preparer, make_signatory, make_user

pytestmark = pytest.mark.django_db

BEGAN = datetime(2024, 6, 3, 15, 52, tzinfo=UTC)  # 16:52 in London
DAY = date(2024, 6, 3)
HOUR = timedelta(hours=1)
TOTAL, PARTIAL, FUEL, _ = Event.Kind.values


def test_a_total_shutdown_suspends_the_market_from_the_period_it_began_in():
    event = make_event(TOTAL, BEGAN)
    assert event.first_period == event.first_suspended_period == (DAY, 34)
    assert make_event(PARTIAL, BEGAN - 24 * HOUR).suspended_from is None


def test_the_event_ends_with_the_period_before_resumption():
    midnight = datetime(2024, 6, 4, 23, tzinfo=UTC)
    event = resume(make_event(TOTAL, BEGAN), midnight)
    assert event.last_period == (date(2024, 6, 4), 48)


def test_resumption_can_be_revised_only_until_it_happens():
    event = resume(make_event(TOTAL, BEGAN), BEGAN + 5 * HOUR)
    assert resume(event, BEGAN + 6 * HOUR, now=BEGAN + 3 * HOUR).last_period == (DAY, 45)
    with pytest.raises(Refused, match="correct its dates"):
        resume(event, BEGAN + 9 * HOUR, now=BEGAN + 6 * HOUR)
    titles = [notice.title for notice in event.notices.all()]
    assert titles == ["Resumption revised", "Resumption set", "Total Shutdown declared"]
    assert entries_about(event).count() == 3


def test_resumption_needs_a_suspension_and_must_follow_its_start():
    with pytest.raises(Refused, match="has not been suspended"):
        resume(make_event(PARTIAL, BEGAN), BEGAN + HOUR)
    with pytest.raises(Refused, match="must end after it began"):
        resume(make_event(TOTAL, BEGAN - 24 * HOUR), BEGAN - 24 * HOUR)


def test_without_a_suspension_the_event_ends_with_the_period_normal_operation_returned_in():
    def restore(kind, at, began=BEGAN):
        event = make_event(kind, began)
        return record_normal_operation(
            event_id=event.pk, returned_at=at, by=event_secretary(), now=BEGAN + 9 * HOUR
        )

    assert restore(PARTIAL, datetime(2024, 6, 3, 17, tzinfo=UTC)).last_period == (DAY, 37)
    with pytest.raises(Refused, match="Only a Partial Shutdown"):
        restore(TOTAL, BEGAN + HOUR, BEGAN - 24 * HOUR)
    with pytest.raises(Refused, match="by now"):
        restore(PARTIAL, BEGAN + 10 * HOUR, BEGAN - 48 * HOUR)


@pytest.mark.parametrize("hours", [-2, 0, 1])
@pytest.mark.parametrize("ended", [True, False])
def test_one_blackout_cannot_be_recorded_twice(hours, ended):
    first = make_event(TOTAL, BEGAN)
    if ended:
        resume(first, BEGAN + 5 * HOUR)
    with pytest.raises(Refused, match=f"would overlap {first}"):
        make_event(PARTIAL, BEGAN + hours * HOUR)
    assert make_event(FUEL, BEGAN + hours * HOUR).pk


def test_an_event_can_follow_another_at_once_but_not_be_ended_inside_the_next():
    first = resume(make_event(TOTAL, BEGAN), BEGAN + 5 * HOUR)
    assert make_event(TOTAL, first.ends_at).starts_at == first.ends_at
    before = make_event(TOTAL, BEGAN - 24 * HOUR)
    with pytest.raises(Refused, match=f"would overlap {first}"):
        resume(before, BEGAN + HOUR)
    assert resume(before, BEGAN).ends_at == first.starts_at


def test_an_overlap_already_on_record_does_not_stop_either_event_being_ended():
    first, twin = make_event(TOTAL, BEGAN), make_event(TOTAL, BEGAN - 24 * HOUR)
    dates = {name: getattr(first, name) for name in ("began_at", "starts_at", "suspended_from")}
    Event.objects.filter(pk=twin.pk).update(**dates)
    assert resume(first, BEGAN + 5 * HOUR).ends_at


def test_a_security_period_that_ends_at_midnight_does_not_touch_the_next_day():
    event = end_security_period(
        event_id=make_event(FUEL, BEGAN).pk,
        ends_at=datetime(2024, 6, 9, 23, tzinfo=UTC),
        by=event_secretary(),
        now=BEGAN,
    )
    assert event.last_day == date(2024, 6, 9)


def test_everyone_who_acts_for_a_party_is_told_once():
    people = [make_signatory(make_party()), make_preparer(make_party())]
    people[0].memberships.create(party=make_party(), role="preparer")
    event = make_event(TOTAL, BEGAN)
    assert sorted(mail.recipient for mail in Mail.objects.all()) == sorted(p.email for p in people)
    assert f"/events/{event.pk}/" in Mail.objects.first().body


def test_only_the_secretariat_records_an_event_and_a_shutdown_only_once_begun():
    def record(by, now=BEGAN, name="Shutdown"):
        record_event(kind=TOTAL, name=name, began_at=BEGAN, by=by, now=now)

    with pytest.raises(PermissionDenied):
        record(make_user(Role.SYSTEM_OPERATOR))
    with pytest.raises(Refused, match="before it begins"):
        record(event_secretary(), now=BEGAN - HOUR)
    record(event_secretary())
    with pytest.raises(Refused, match="already an event called"):
        record(event_secretary(), name="shutdown")


def test_a_receiver_that_refuses_undoes_the_change():
    def refuse(**details):
        raise Refused("Not now.")

    event = make_event(TOTAL, BEGAN)
    event_changed.connect(refuse)
    try:
        with pytest.raises(Refused, match="Not now"):
            resume(event, BEGAN + HOUR)
    finally:
        event_changed.disconnect(refuse)
    assert Event.objects.get().ends_at is None


def test_agents_are_copied_on_every_notice(settings):
    settings.P232_AGENT_EMAILS = ["agent@example.org"]
    make_event(TOTAL, BEGAN)
    assert Mail.objects.get().recipient == "agent@example.org"
