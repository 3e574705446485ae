import logging
import smtplib

import pytest
from django.db import OperationalError, connection

from claims.views import home
from p232site.core.logs import DiscreetFormatter, describe
from p232site.jobs.worker import heartbeat
from tests.support.claims import make_draft, signatory_of


@pytest.fixture
def log(caplog):
    caplog.handler.setFormatter(DiscreetFormatter())
    caplog.set_level(logging.INFO, "p232site")
    return caplog


def database_is_down(*query):
    raise OperationalError("connection refused")


def test_probes_answer_any_host_over_plain_http(client, db, settings, monkeypatch):
    settings.SECURE_SSL_REDIRECT = True
    monkeypatch.setattr(heartbeat, "_next_beat", {})
    heartbeat.beat(heartbeat.SCHEDULER)
    assert client.get("/health/", headers={"Host": "192.0.2.1"}).status_code == 200
    ready = client.get("/ready/", headers={"Host": "192.0.2.1"})
    assert (ready.status_code, ready.json()) == (
        200,
        dict.fromkeys(["ready", "database", "files", "scheduler", "sweeps"], True)
        | {"worker": False},
    )


def test_without_its_database_the_service_is_alive_but_not_ready_and_says_why(client_for):
    client = client_for(signatory_of(make_draft().party))
    client.raise_request_exception = False
    with connection.execute_wrapper(database_is_down):
        answers = [client.get(url) for url in ("/health/", "/ready/", "/claims/")]
    assert [answer.status_code for answer in answers] == [200, 503, 503]
    assert "cannot reach its records" in answers[2].text


def test_the_log_places_an_error_without_quoting_the_claim(client_for, log, monkeypatch):
    claim = make_draft()

    def broken(*arguments, **options):
        try:
            raise KeyError(claim.party.name)
        except KeyError as error:
            raise ValueError(claim.statement) from error

    monkeypatch.setattr(home, "render", broken)
    client = client_for(signatory_of(claim.party))
    client.raise_request_exception = False
    assert client.get("/claims/", {"q": claim.reference}).status_code == 500
    client.get(claim.get_absolute_url())
    client.get(f"/nowhere/{claim}/")
    logging.getLogger("weasyprint").error("Cannot draw %s", claim.statement)

    for expected in ("ValueError", "KeyError", "in broken", "GET /claims/<str:reference>/ 200"):
        assert expected in log.text
    for secret in (claim.reference, claim.statement, claim.party.name):
        assert secret not in log.text


@pytest.mark.parametrize(
    ("error", "description"),
    [
        (OSError(28, "No space left", "BS-2026.pdf"), "OSError: No space left"),
        (smtplib.SMTPDataError(451, "pat@…"), "SMTPDataError: the mail server answered 451"),
        (ValueError("£1,234"), "ValueError"),
    ],
)
def test_an_error_keeps_only_what_the_system_said(error, description):
    assert describe(error) == description
