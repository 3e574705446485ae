"""A Party is shown, and reminded of, the earliest deadline that binds its draft (CLAIM-4)."""

from datetime import datetime, time, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from django.utils.html import strip_tags

from claims.actions.lodging import ask_for_signature
from claims.actions.reminders import send_reminders
from claims.queries.deadlines import Deadlines
from claims.queries.draft_deadlines import earliest_deadline
from p232site.core.london import LONDON, format_date, format_moment
from p232site.jobs.models import Mail
from tests.support import claims
from tests.support.api import api_client, make_token
from tests.support.events import days_ago, make_fuel_security
from tests.support.people import make_party, make_unit

SIXTY_DAYS = timedelta(days=60)


@pytest.fixture
def direction(db):
    return make_fuel_security(make_unit(make_party()))


def words_on(client, url_name, *args):
    return " ".join(strip_tags(client.get(reverse(url_name, args=args)).text).split())


def reminders_on_the_eve_of(day):
    send_reminders(datetime.combine(day - timedelta(days=1), time(9), LONDON))
    return list(Mail.objects.filter(key__startswith="reminder").values_list("subject", flat=True))


@pytest.mark.parametrize("after_an_interim", [False, True])
def test_new_anticipation_costs_bring_the_deadline_forward_everywhere(
    direction, client_for, after_an_interim
):
    if after_an_interim:
        claims.make_fuel_claim(direction, stage="interim", anticipation="100", now=days_ago(8))
    draft = claims.make_fuel_draft(direction, anticipation="500")
    day, client = direction.event.first_day + SIXTY_DAYS, client_for(draft.created_by)
    shown = format_date(day)

    assert f"Deadline {shown}" in words_on(client, "claims:check", draft)
    assert f"Deadline to lodge {shown}" in words_on(client, "claims:claim", draft)
    assert f"Lodge by {shown}" in words_on(client, "claims:home")
    assert client.get(reverse("claims:calendar")).text.count(f"START;VALUE=DATE:{day:%Y%m%d}") == 1
    reply = api_client(make_token(draft.party)).get(f"/api/v1/claims/{draft}")
    assert reply.json()["deadline"] == day.isoformat()
    ask_for_signature(claim_id=draft.pk, by=draft.created_by, now=timezone.now())
    assert shown in Mail.objects.get(key__startswith="sign:").body
    assert sum(shown in subject for subject in reminders_on_the_eve_of(day)) == 1

    assert f"again {shown}" in words_on(client, "claims:withdraw", claims.lodge(draft))


@pytest.mark.parametrize("claimed_in_time", ["0", "500"])
def test_without_new_anticipation_costs_the_claims_own_deadline_binds(direction, claimed_in_time):
    costs = {"anticipation": claimed_in_time}
    claims.make_fuel_claim(direction, stage="interim", now=days_ago(8), **costs)
    deadline = earliest_deadline(
        claims.make_fuel_draft(direction, **costs), timezone.now(), Deadlines()
    )
    assert deadline.day == direction.event.last_day + SIXTY_DAYS


def test_an_interim_draft_is_due_at_the_moment_the_security_period_ends(direction, client_for):
    draft = claims.make_fuel_draft(direction, stage="interim", now=days_ago(8))
    page = words_on(client_for(draft.created_by), "claims:check", draft)
    assert f"Deadline {format_moment(direction.event.ends_at)}" in page


def test_an_unsigned_amendment_is_shown_its_deadline_and_reminded(db, client_for):
    draft = claims.make_amendment(claims.make_lodged())
    day = earliest_deadline(draft, timezone.now(), Deadlines()).day
    assert f"Lodge by {format_date(day)}" in words_on(client_for(draft.created_by), "claims:home")
    assert reminders_on_the_eve_of(day) == [
        f"Reminder: Lodge your draft {draft} by {format_date(day)}"
    ]


def test_an_amendment_to_a_claim_since_determined_gets_no_reminder(db):
    draft = claims.make_amendment(claims.make_lodged())
    claims.decide(draft.amends, "100")
    assert reminders_on_the_eve_of(earliest_deadline(draft, timezone.now(), Deadlines()).day) == []
