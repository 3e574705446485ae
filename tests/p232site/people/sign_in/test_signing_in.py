import re
from datetime import timedelta

import pytest
import time_machine
from allauth.mfa.adapter import get_adapter
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from django.core.management import call_command
from django.test import Client, RequestFactory
from django.utils import timezone

from p232site.accounts.models import Role
from p232site.audit.queries import entries_about
from p232site.core.errors import Refused
from p232site.jobs.models import Job, Mail
from p232site.people.actions.identity import confirm_identity
from tests.support.accounts import (
    code_from,
    enrol,
    link_sent_to,
    next_code,
    secret_for,
    signed_in_with_code,
    with_password,
)
from tests.support.needs import has_font
from tests.support.people import PASSWORD, make_user
from tests.support.service import own_environment, p232

pytestmark = pytest.mark.django_db

SECOND_STEP = "/accounts/2fa/authenticate/"


@pytest.fixture
def person():
    return enrol(make_user(Role.SECRETARIAT))


def is_in(client):
    return client.get("/console/").status_code == 200


def later(minutes):
    return time_machine.travel(timezone.now() + timedelta(minutes=minutes))


def try_password(email, password="not the password", **headers):
    form = {"login": email, "password": password}
    return Client().post("/accounts/login/", form, headers=headers)


def test_a_password_alone_opens_nothing(person):
    assert not is_in(with_password(person))
    newcomer = make_user(Role.SECRETARIAT)
    early = with_password(newcomer)
    for page in ("/console/", "/claims/", "/accounts/people/", "/accounts/password/change/"):
        assert early.get(page).url == early.post(page).url == "/accounts/"
    # Nor does it come to, once the real owner has set up a second step somewhere else.
    enrol(newcomer)
    assert early.get("/accounts/2fa/passkeys/add/").url.startswith("/accounts/login/")


def test_a_code_works_once_and_guesses_are_limited_and_recorded(person):
    code, first, second = next_code(person.email), with_password(person), with_password(person)
    first.post(SECOND_STEP, {"code": code})
    for guess in [code, *["000000"] * 4]:
        assert "not accepted" in second.post(SECOND_STEP, {"code": guess}).text
    assert "too many" in second.post(SECOND_STEP, {"code": next_code(person.email)}).text
    assert is_in(first)
    assert not is_in(second)
    assert [entry.description for entry in entries_about(person)] == [
        "Signed in by password and authenticator app, from 127.0.0.1",
        *["Wrong second step, from 127.0.0.1"] * 5,
    ]


def test_the_last_second_factor_cannot_be_removed(person):
    page = signed_in_with_code(person).post("/accounts/2fa/app/remove/")
    assert "You must keep a second step" in page.text
    assert person.authenticator_set.exists()


def test_secrets_are_encrypted_and_survive_a_change_of_key(person, settings):
    assert secret_for(person.email) not in str(person.authenticator_set.get().data)
    codes = RecoveryCodes.activate(person)
    assert get_adapter().decrypt(codes.instance.data["seed"]) not in str(codes.instance.data)
    old, settings.SECRET_KEY = settings.SECRET_KEY, "another key " * 5
    page = with_password(person).post(SECOND_STEP, {"code": code_from(secret_for(person.email))})
    assert "secret key has changed" in page.text
    settings.SECRET_KEY_FALLBACKS = [old]
    assert is_in(signed_in_with_code(person))


def test_known_and_unknown_addresses_get_the_same_answers_and_the_same_limit(person, client):
    def answers(email):
        pages = [try_password(email).text for _ in range(6)]
        reset = client.post("/accounts/password/reset/", {"email": email})
        masked = [re.sub(r"\w{64}", "", page).replace(email, "") for page in pages]
        return [*masked, reset.status_code, reset.url]

    known = answers(person.email)
    assert known == answers("nobody@example.org")
    assert "is not right" in known[4]
    assert "too many wrong tries" in try_password(person.email, PASSWORD).text
    assert [mail.recipient for mail in Mail.objects.all()] == [person.email]
    with later(6):
        assert try_password(person.email, PASSWORD).url == SECOND_STEP


@pytest.mark.parametrize("host", ["localhost:1", "LOCALHOST", "localhost.", "127.0.0.1"])
def test_another_host_header_lifts_no_pause(person, host):
    confirming, coding = signed_in_with_code(person), with_password(person)
    for _ in range(5):
        try_password(person.email, Host="localhost")
        coding.post(SECOND_STEP, {"code": "000000"})
    pages = [
        try_password(person.email.upper(), PASSWORD, Host=host),
        confirming.post("/accounts/confirm/", {"password": PASSWORD}, headers={"Host": host}),
        coding.post(SECOND_STEP, {"code": next_code(person.email)}, headers={"Host": host}),
    ]
    assert ["too many wrong tries" in page.text for page in pages] == [True] * 3


def test_an_office_is_not_locked_out_by_its_slips_but_its_tries_are_limited(person):
    with time_machine.travel(timezone.now(), tick=False):
        for number in range(40):
            assert "is not right" in try_password(f"colleague{number}@example.org").text
        assert is_in(signed_in_with_code(person))
        tries = [Client().post("/accounts/login/").status_code for _ in range(160)]
    assert tries == [200] * 159 + [429]


@pytest.mark.slow
def test_one_address_cannot_try_a_password_on_every_account(person):
    with time_machine.travel(timezone.now().replace(minute=0), tick=False) as clock:
        inside = signed_in_with_code(person)
        for number in range(300):
            clock.shift(1)
            assert "is not right" in try_password(f"colleague{number // 2}@example.org").text
        refused = try_password(person.email, PASSWORD, Host="localhost:1")
        assert re.search(r"from your network.* in 5[45] minutes", refused.text)
        assert inside.post("/accounts/confirm/", {"password": PASSWORD}).status_code == 302
        form = {"login": person.email, "password": PASSWORD}
        assert Client(REMOTE_ADDR="192.0.2.1").post("/accounts/login/", form).url == SECOND_STEP
        clock.shift(55 * 60)
        assert try_password(person.email, PASSWORD).url == SECOND_STEP


def test_limits_hold_in_the_shared_table_that_production_uses(person, settings):
    from p232site.settings import security

    settings.CACHES = security.CACHES
    call_command("createcachetable")
    assert ["too many" in try_password(person.email).text for _ in range(6)][4:] == [False, True]


def test_a_reset_is_queued_works_once_ends_other_sessions_and_skips_no_second_step(person, client):
    elsewhere, new = signed_in_with_code(person), "quite another set of words"
    client.post("/accounts/password/reset/", {"email": person.email}, headers={"Host": "127.0.0.1"})
    assert Job.objects.get().function.endswith("send_mail")
    assert "127.0.0.1" not in Mail.objects.get().body
    link = link_sent_to(person.email)
    with later(61):
        assert "no longer works" in client.get(link, follow=True).text
    form = client.get(link).url
    assert "too short" in client.post(form, {"password1": "short", "password2": "short"}).text
    client.post(form, {"password1": new, "password2": new})
    assert not is_in(client)
    assert not is_in(elsewhere)
    assert "no longer works" in client.get(link, follow=True).text
    assert try_password(person.email, new).url == SECOND_STEP
    assert entries_about(person).filter(action="account.password_changed").exists()


def test_an_idle_session_ends_and_asking_the_time_does_not_prolong_it(person):
    idle, busy = signed_in_with_code(person), signed_in_with_code(person)
    with later(29):
        assert 0 < idle.get("/accounts/session/").json()["seconds_left"] <= 60
        assert is_in(busy)
    with later(31):
        assert "after 30 minutes without activity" in idle.get("/console/", follow=True).text
        assert not is_in(idle)
        assert is_in(busy)
        assert busy.get("/accounts/2fa/passkeys/add/").url.startswith("/accounts/confirm/")
        confirmed = busy.post("/accounts/confirm/?next=/accounts/", {"password": PASSWORD})
        assert confirmed.url == "/accounts/"
        assert busy.get("/accounts/2fa/passkeys/add/").status_code == 200


def test_a_stranger_cannot_stop_someone_signing_but_their_own_guesses_can(person):
    request = RequestFactory().post("/")
    request.user = person
    for _ in range(6):
        try_password(person.email)
    confirm_identity(request, PASSWORD)
    for _ in range(5):
        with pytest.raises(Refused, match="not your password"):
            confirm_identity(request, "a guess")
    with pytest.raises(Refused, match="Too many"):
        confirm_identity(request, PASSWORD)
    with later(6):
        confirm_identity(request, PASSWORD)


def test_pages_allow_nothing_inline_or_foreign_and_signed_in_ones_are_not_kept(person):
    headers = signed_in_with_code(person).get("/").headers
    sources = {
        source
        for part in headers["Content-Security-Policy"].split("; ")
        for source in part.split()[1:]
    }
    assert sources == {"'none'", "'self'", "data:"}
    assert "no-store" in headers["Cache-Control"]
    assert headers["Referrer-Policy"] == "same-origin"


def test_djangos_deployment_checks_find_nothing(tmp_path, mail_server):
    variables = {"P232_BASE_URL": "https://claims.example.org", "EMAIL_URL": mail_server.url}
    environment = own_environment(tmp_path, **variables)
    result = p232("check", "--deploy", "--fail-level=DEBUG", environment=environment)
    # The one finding allowed is a note of each font that this machine really lacks.
    absent = sum(not has_font(language) for language in ("zh", "hi"))
    said = result.stdout + result.stderr
    assert re.search(rf"identified {absent or 'no'} issues? \(0 silenced\)", said), said
    assert said.count("(files.I001)") == absent
