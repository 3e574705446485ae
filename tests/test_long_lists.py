"""What keeps a page short when there are many events or claims must hide none of them."""

import pytest
from django.urls import reverse

from tests.support import casework, claims, events, sittings
from tests.support.committee import a_secretary, put_before
from tests.support.people import make_party, make_unit

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


def test_a_partys_home_has_ten_events_to_a_page_and_the_most_urgent_first(client_for):
    unit = make_unit(make_party())
    shutdowns = [events.make_shutdown(unit) for _ in range(10)]
    urgent = events.make_shutdown(unit, began_at=events.days_ago(15))
    client = client_for(claims.signatory_of(unit.lead_party))

    pages = [client.get(reverse("claims:home"), {"page": number}) for number in (1, 2)]
    first, second = ([each.window.event for each in p.context["entitlements"]] for p in pages)
    assert (first[0], len(first), {*first, *second}) == (urgent, 10, {urgent, *shutdowns})
    assert 'href="?page=2"' in pages[0].text


def test_the_totals_have_ten_events_to_a_page_and_the_newest_first(client):
    shutdowns = [events.make_shutdown(began_at=events.days_ago(days)) for days in range(3, 14)]
    for event in shutdowns:
        sittings.release(event)
    events.make_shutdown()

    pages = [client.get("/totals/", {"page": number}) for number in (1, 2)]
    shown = [[totals.event for totals in page.context["events"]] for page in pages]
    assert shown == [shutdowns[:10], shutdowns[10:]]
    assert "1 to 10 of 11" in pages[0].text


def test_each_readers_queue_starts_with_the_longest_wait(client_for):
    lodged = claims.make_lodged()
    referred = claims.make_lodged(lodged.event)
    expert = casework.consult(referred).expert
    member = casework.a_member(referred)
    put_before(lodged, casework.refer(referred))

    def queue_of(reader):
        rows = client_for(reader).get(reverse("console:claims")).context["rows"]
        return [row["reference"] for row in rows]

    assert queue_of(a_secretary()) == queue_of(member) == [lodged.reference, referred.reference]
    assert queue_of(expert) == [referred.reference]
