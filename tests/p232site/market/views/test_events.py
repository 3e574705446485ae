from uuid import uuid4

import pytest
from django.urls import reverse

from p232site.accounts.models import Role
from p232site.jobs.models import Mail
from p232site.market.models import Event
from tests.support.events import (
    event_secretary,
    instruct,
    make_direction,
    make_event,
    make_shutdown,
)
from tests.support.people import make_party, make_signatory, make_unit, make_user
from tests.support.queries import assert_queries_do_not_grow

pytestmark = pytest.mark.django_db


def test_a_shutdown_is_recorded_ended_and_instructed_through_the_console(client_for):
    secretary = client_for(event_secretary())
    operator = client_for(make_user(Role.SYSTEM_OPERATOR))
    units = [make_unit(make_party(), code) for code in ("T_EXAM-1", "T_EXAM-2")]
    shutdown = {"kind": "total_shutdown", "name": "Example", "edition": "alternative"}
    page = secretary.post("/console/events/new/", shutdown | {"began_at": "3/6/2024 16:52"}).url

    resumption = {"day": "3/6/2024", "decided_on": "3/6/2024", "minute_reference": "300/01"}
    assert "no period 49" in secretary.post(f"{page}resumption/", resumption | {"period": 49}).text
    assert operator.post(f"{page}resumption/", resumption | {"period": 40}).status_code == 403
    secretary.post(f"{page}resumption/", resumption | {"period": 40})
    assert "3 June 2024 period 39" in secretary.get(page).text
    assert "Claims close</dt><dd>1 July 2024" in secretary.get(page.removeprefix("/console")).text

    def send(codes):
        span = {"starts_at": "3/6/2024 17:00", "ends_at": "3/6/2024 21:00", "basis": "BC2.9"}
        return operator.post(f"{page}instructions/new/", span | {"bm_units": codes}, follow=True)

    assert "The BM Unit register has no T_EXAM-3." in send("t_exam-1, T_EXAM-3").text
    listed = send("t_exam-1\nT_EXAM-2").text
    assert "2 instructions recorded. 2 do not count in full" in listed
    assert "Part of it lies outside the Black Start Period." in listed

    wrong = units[0].instructions.get()
    operator.post(f"{page}instructions/{wrong.pk}/remove/", {"reason": "Wrong unit."})
    assert [each.bm_unit for each in Event.objects.get().instructions.all()] == units[1:]


def test_the_public_and_parties_cannot_tell_who_was_instructed(client, client_for):
    unit = make_unit(make_party())
    event = make_shutdown(unit)
    timeline = client.get(reverse("market:event", args=[event.pk])).text
    assert "Resumption set" in timeline
    assert unit.code not in timeline
    assert unit.lead_party.name not in timeline
    rival = client_for(make_signatory(make_party()))
    assert rival.get(reverse("console:instructions", args=[event.pk])).status_code == 403


def test_an_unknown_event_is_not_found(client_for):
    url, secretary = f"/console/events/{uuid4()}/resumption/", client_for(event_secretary())
    assert [secretary.get(url).status_code, secretary.post(url).status_code] == [404, 404]


def test_lists_take_no_more_queries_as_they_grow(client_for):
    secretary, event = client_for(event_secretary()), make_shutdown()
    for url in ("/events/", "/console/events/"):
        assert_queries_do_not_grow(secretary, url, make_shutdown)
    url = reverse("console:instructions", args=[event.pk])
    assert_queries_do_not_grow(secretary, url, lambda: instruct(event, make_unit(make_party())))
    fuel = make_event(Event.Kind.FUEL_SECURITY)
    for name in ("console:directions", "market:event"):
        url = reverse(name, args=[fuel.pk])
        assert_queries_do_not_grow(
            secretary, url, lambda: make_direction(fuel, make_unit(make_party()))
        )


def test_the_system_operator_is_asked_for_a_shutdowns_instructions_until_some_are_in(client_for):
    client = client_for(operator := make_user(Role.SYSTEM_OPERATOR))
    make_event(Event.Kind.FUEL_SECURITY)
    event = make_shutdown()
    [task] = client.get("/console/").context["tasks"]
    assert task.url == reverse("console:instructions", args=[event.pk])
    assert task.url in Mail.objects.get(recipient=operator.email).body
    instruct(event, make_unit(make_party()))
    assert not client.get("/console/").context["tasks"]
