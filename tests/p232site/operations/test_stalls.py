"""One client stalled inside a change."""

import re
import threading
from contextlib import contextmanager
from datetime import timedelta

import pytest
import time_machine
from django.contrib.sessions.models import Session
from django.db import OperationalError, connection
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from claims.queries.deadlines import claim_deadline
from p232site.core import arrival, changes
from p232site.core.london import end_of_day
from p232site.people.sign_in import sessions
from tests.support import claims
from tests.support.api import api_client, make_token
from tests.support.people import PASSWORD


@pytest.fixture(autouse=True)
def little_patience(transactional_db, monkeypatch):
    monkeypatch.setattr(arrival, "SECONDS_FOR_A_TURN", 0.5)


@contextmanager
def stalled():
    """Yields a list that gets whatever ended the stalled change."""
    holding, over, errors = threading.Event(), threading.Event(), []

    def stall():
        try:
            with changes.changing():
                holding.set()
                over.wait()
        except Exception as error:
            errors.append(error)
        finally:
            connection.close()

    thread = threading.Thread(target=stall)
    thread.start()
    holding.wait()
    try:
        yield errors
    finally:
        over.set()
        thread.join()


def test_the_host_stays_ready_and_the_api_says_when_to_come_back(client):
    draft = claims.make_draft()
    api = api_client(make_token(draft.party))
    with stalled():
        assert client.get("/ready/").status_code == 200
        reply = api.get(f"/api/v1/claims/{draft}")
    assert (reply.status_code, reply["Retry-After"]) == (503, "30")


def test_a_claim_that_arrived_in_time_keeps_its_typing_and_its_time():
    draft, signatory = claims.make_draft(), Client(raise_request_exception=False)
    url, closes = reverse("claims:check", args=[draft]), end_of_day(claim_deadline(draft))
    in_time = closes - timedelta(seconds=5)
    with time_machine.travel(in_time, tick=False) as clock:
        signatory.force_login(claims.signatory_of(draft.party))
        seen = re.search(r'name="seen" value="(\w+)"', signatory.get(url).text)[1]
        form = {"seen": seen, "declared": "on", "password": PASSWORD}
        with stalled():
            page = signatory.post(url, form)
        assert page.status_code == 503
        assert f'name="seen" value="{seen}"' in page.text
        assert PASSWORD not in page.text

        clock.shift(timedelta(minutes=10))
        assert "the claim is late" in signatory.post(url, form | {"other": "content"}).text
        assert signatory.post(url, form).status_code == 302
    draft.refresh_from_db()
    assert draft.lodged_at == in_time


@pytest.mark.postgresql
def test_the_database_ends_a_stalled_change(monkeypatch):
    monkeypatch.setattr(changes, "SECONDS_STALLED", 1)
    with stalled() as errors, changes.changing():
        pass
    assert "idle-in-transaction" in str(errors[0])


def test_a_change_gives_up_when_its_turn_does_not_come():
    with (
        stalled(),
        pytest.raises(OperationalError),
        changes.waiting_at_most(0.1),
        changes.changing(),
    ):
        pass


def test_a_page_that_only_reads_is_served_though_its_visit_cannot_be_noted(client, monkeypatch):
    monkeypatch.setattr(sessions, "_SECONDS_FOR_A_NOTE", 0.01)
    client.force_login(claims.signatory_of(claims.make_draft().party))
    with time_machine.travel(timezone.now() + timedelta(minutes=1)):
        noted = client.session[sessions.ACTIVE_AT]
        with stalled():
            assert client.get(reverse("claims:home")).status_code == 200
        client.get(reverse("claims:home"))
    assert client.session[sessions.ACTIVE_AT] > noted + 59


def test_a_session_that_cannot_be_saved_is_an_outage_and_not_a_bad_request(client, monkeypatch):
    def locked(*_, **__):
        raise OperationalError("database is locked")

    session = client.session
    monkeypatch.setattr(Session, "save", locked)
    with pytest.raises(OperationalError):
        session.save()
