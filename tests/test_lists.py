"""No list takes more queries as it grows. Those not here are tested beside their own pages."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import count

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from claims.actions.appeals import make_appeal
from committee.sittings.actions import agenda
from committee.sittings.models import Motion
from p232site.accounts.models import Membership, PartyRole, Role
from p232site.files.actions.storage import store_file
from p232site.market.actions.business_days import set_business_day
from p232site.market.actions.suspension import record_readings
from p232site.market.models import Event
from tests.support import casework, claims, events, payments, sittings
from tests.support.api import api_client, make_token
from tests.support.committee import a_secretary, members_of
from tests.support.people import make_party, make_unit, make_user

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


def assert_none_grows(add_rows, *visits):
    """Each visit is a client and an address. Every page must get longer, for no more queries."""
    serial = count(1)

    def look():
        queries, lengths = {}, {}
        for number, (client, url) in enumerate(visits):
            with CaptureQueriesContext(connection) as made:
                page = client.get(url)
            assert page.status_code == 200, url
            queries[number, url], lengths[number, url] = len(made), len(page.content)
        return queries, lengths

    add_rows(next(serial))
    look()  # a first visit may write to the session
    queries, lengths = look()
    add_rows(next(serial))
    add_rows(next(serial))
    more_queries, more_lengths = look()
    assert more_queries == queries
    assert [visit for visit in lengths if more_lengths[visit] <= lengths[visit]] == []


def console(name, *arguments):
    return reverse(f"console:{name}", args=arguments)


@pytest.fixture
def secretary(client_for):
    return client_for(a_secretary())


def test_lists_of_a_claims_units_and_instructions(secretary):
    party, event = make_party(), claims.priced_shutdown()
    short = claims.make_lodged(event, party)
    other = make_party()
    events.instruct(event, *(make_unit(other) for _ in range(4)))
    long = claims.make_lodged(event, other)
    for page in ("claim", "claim_instructions", "claim_schedule"):
        assert queries_for(secretary, console(page, long)) == queries_for(
            secretary, console(page, short)
        )


def queries_for(client, url):
    assert client.get(url).status_code == 200
    with CaptureQueriesContext(connection) as made:
        client.get(url)
    return len(made)


def test_lists_of_a_units_periods(secretary, client_for):
    def count_for(periods):
        unit = make_unit(make_party())
        draft = claims.make_draft(claims.priced_shutdown(unit, periods=periods), unit.lead_party)
        own, where = client_for(draft.created_by), [draft, unit.code]
        found = [
            queries_for(own, reverse(f"schedules:{p}", args=where)) for p in ("unit", "periods")
        ]
        lines = f"/api/v1/claims/{draft}/schedule"
        found.append(queries_for(api_client(make_token(unit.lead_party)), lines))
        casework.adjust(claims.lodge(draft), "fuel", "100")
        return [*found, queries_for(secretary, console("claim_unit", *where))]

    assert count_for(periods=2) == count_for(periods=8)


def test_lists_of_a_claims_decisions_appeals_and_payments(secretary, client_for):
    claim = claims.make_lodged()
    casework.determine(claim)
    payments.give_shares(claim.event)
    own = client_for(claim.signed_by)

    def decide_again(number):
        now = timezone.now()
        notice = store_file(b"%PDF-1.7", name="notice.pdf", now=now)
        claims.issue_outcome(outcome_id=claim.outcomes.last().pk, notice=notice, now=now)
        payments.pay(payments.approve(payments.prepare(claim)))
        make_appeal(
            claim_id=claim.pk,
            grounds=f"Invoice {number} has been found.",
            amount_sought=Decimal(1),
            files=[store_file(b"Invoice", name="invoice.txt", now=now)],
            by=claim.signed_by,
            now=now,
        )
        payments.redetermine(claim, fuel=str(4000 - 100 * number))

    assert_none_grows(
        decide_again,
        (own, claim.get_absolute_url()),
        (own, reverse("payments:claim", args=[claim])),
        (api_client(make_token(claim.party)), f"/api/v1/claims/{claim}/notices"),
        (secretary, console("claim", claim)),
        (secretary, console("claim_payments", claim)),
    )


def test_lists_of_claims_and_of_what_is_waiting(secretary, client_for):
    event = claims.priced_shutdown()
    committee = casework.refer(claims.make_lodged(event))
    chair = client_for(members_of(committee)[0])

    def hear_another(number):
        claim = claims.make_lodged(event)
        casework.refer(claim, committee)
        item = sittings.hear(claim)
        sittings.carry(sittings.move(item, Motion.Kind.DEFER))
        sittings.adjourn(item.sitting)
        casework.ask(claim, "system_operator")
        events.make_event(Event.Kind.PARTIAL_SHUTDOWN)

    assert_none_grows(
        hear_another,
        (secretary, console("index")),
        (chair, console("index")),
        (client_for(make_user(Role.SYSTEM_OPERATOR)), console("index")),
        (chair, console("claims")),
        (secretary, console("claims_export", "csv")),
    )


def test_lists_of_a_sessions_motions_and_minutes(secretary, client_for):
    event = claims.priced_shutdown()
    claim = claims.make_lodged(event)
    committee = casework.refer(claim)
    item = sittings.hear(claim)

    def lose_another_motion(number):
        motion = sittings.move(item, Motion.Kind.DEFER, reasons=f"Reason {number}")
        sittings.vote(motion, "against", "against", "for")
        sittings.close(motion)
        casework.refer(other := claims.make_lodged(event), committee)
        agenda.add_claims(
            sitting_id=item.sitting_id, claim_ids=[other.pk], **sittings.as_secretary()
        )

    assert_none_grows(
        lose_another_motion,
        (secretary, item.get_absolute_url()),
        (client_for(members_of(committee)[0]), console("minutes", item.sitting_id)),
    )


def test_lists_of_an_events_releases_and_shares(secretary, client):
    event = claims.priced_shutdown()

    def release_more(number):
        claims.make_lodged(event)
        sittings.release(event)
        payments.give_shares(event, **{f"P{each}": -1 for each in range(number)})

    assert_none_grows(
        release_more,
        (client, reverse("totals:history", args=[event.pk])),
        (secretary, console("settlement_data", event.pk)),
    )


def test_lists_of_demand_readings_and_changed_days(secretary):
    event = events.make_event(Event.Kind.PARTIAL_SHUTDOWN)

    def add_more(number):
        readings = events.demand_rows(event.began_at, low_after=timedelta(days=1), hours=6 + number)
        record_readings(event_id=event.pk, readings=readings, **sittings.as_secretary())
        day = date(2090, 6, 1) + timedelta(weeks=number)
        set_business_day(day=day, is_business_day=False, reason="Closed", **sittings.as_secretary())

    assert_none_grows(
        add_more,
        (secretary, console("demand", event.pk)),
        (secretary, console("calendar_year", 2090)),
    )


def test_the_list_of_prices_being_compared(secretary):
    event = events.make_shutdown()
    events.load_system_prices(event.first_day)
    url = f"/console/events/{event.pk}/prices/compare/"

    def add_candidate(number):
        events.make_provisional_price(event, str(60 + number))

    assert_none_grows(add_candidate, (secretary, url))


def test_the_list_of_a_persons_parties(client_for):
    person = make_user()

    def join_another(number):
        Membership.objects.create(user=person, party=make_party(), role=PartyRole.SIGNATORY)

    assert_none_grows(
        join_another,
        (client_for(make_user(Role.ADMINISTRATOR)), f"/console/people/{person.pk}/"),
        (client_for(person), reverse("accounts:people")),
    )
