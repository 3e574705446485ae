"""Against a small OpenID Connect provider on loopback."""

import base64
import hashlib
import json
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

import jwt
import pytest
from django.test import Client

from p232site.accounts.models import Role, User
from p232site.people.actions.identity import confirm_identity
from p232site.people.apps import check_single_sign_on
from tests.support.accounts import enrol, mail_to, next_code, signed_in_with_code
from tests.support.people import PASSWORD, make_user


class Provider(BaseHTTPRequestHandler):
    def do_GET(self):
        url = self.server.url
        endpoints = {f"{name}_endpoint": f"{url}/{name}" for name in ENDPOINTS}
        discovery = {"issuer": url, "jwks_uri": f"{url}/keys", **endpoints}
        self.reply(self.server.identity if self.path == "/userinfo" else discovery)

    def do_POST(self):
        sent = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        proof = base64.urlsafe_b64encode(hashlib.sha256(sent["code_verifier"].encode()).digest())
        if (proof.decode().rstrip("="), sent["client_secret"]) != (sent["code"], "shh"):
            return self.reply({"error": "invalid_grant"}, 400)
        claims = {"iss": self.server.url, "aud": "p232", "exp": time.time() + 60}
        token = jwt.encode(claims | self.server.identity, "k" * 32)
        return self.reply({"access_token": "granted", "id_token": token})

    def reply(self, content, status=200):
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(content).encode())


ENDPOINTS = ("authorization", "token", "userinfo")


@pytest.fixture
def provider(db, settings, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Provider) as server:
        settings.P232_OIDC_ISSUER = server.url = f"http://127.0.0.1:{server.server_port}"
        settings.P232_OIDC_CLIENT_ID, settings.P232_OIDC_CLIENT_SECRET = "p232", "shh"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def come_back(provider, email, *, client=None, query="", **identity):
    provider.identity = {"sub": "1", "email": email, "email_verified": True} | identity
    client = client or Client()
    asked = dict(parse_qsl(urlsplit(client.get(f"/accounts/sso/oidc/{query}").url).query))
    answer = {"state": asked["state"], "code": asked["code_challenge"]}
    return client.get(asked["redirect_uri"], answer, follow=True)


def test_an_invited_person_still_gives_a_second_factor_and_can_sign(provider, client):
    person = enrol(make_user(Role.SECRETARIAT))
    assert "Continue with your organisation" in client.get("/accounts/login/").text
    assert "Finish signing in" in come_back(provider, person.email.upper(), client=client).text
    assert client.get("/console/").status_code == 302
    client.post("/accounts/2fa/authenticate/", {"code": next_code(person.email)})
    page = client.get("/console/")
    assert page.status_code == 200
    confirm_identity(page.wsgi_request, PASSWORD)
    assert "no account here" in come_back(provider, person.email, sub="a successor").text


def test_nobody_else_is_admitted_or_given_an_account(provider):
    person = make_user(Role.SECRETARIAT)
    assert "no account here" in come_back(provider, "stranger@example.org").text
    assert "no account here" in come_back(provider, person.email, email_verified=False).text
    assert "did not work" in come_back(provider, person.email, aud="another service").text
    signed_in = signed_in_with_code(person)
    come_back(provider, "stranger@example.org", client=signed_in, query="?process=connect")
    assert not person.socialaccount_set.exists()
    assert User.objects.get() == person


def test_a_provider_that_is_down_sends_people_to_their_password(provider, client, caplog):
    provider.shutdown()
    provider.server_close()
    assert "sign in with your password" in client.get("/accounts/sso/oidc/", follow=True).text
    assert "Single sign-on failed. ConnectionError" in caplog.text


def test_a_provider_that_vouches_for_no_address_is_tied_from_a_session(provider):
    person, silent = make_user(Role.SECRETARIAT), {"email_verified": None}
    own = signed_in_with_code(person)
    assert "no account here" in come_back(provider, person.email, **silent).text
    assert "not your password" in own.post("/accounts/single-sign-on/", {"password": "x"}).text
    own.post("/accounts/single-sign-on/", {"password": PASSWORD})
    assert "can now use single sign-on" in come_back(provider, "", client=own, **silent).text
    assert "Finish signing in" in come_back(provider, "", **silent).text
    assert "no account here" in come_back(provider, person.email, sub="2", **silent).text

    other = signed_in_with_code(make_user(Role.SECRETARIAT))
    other.post("/accounts/single-sign-on/", {"password": PASSWORD})
    assert "already tied" in come_back(provider, "", client=other, **silent).text


def test_a_person_is_tied_again_after_the_provider_changes_their_identity(provider):
    person = enrol(make_user(Role.SECRETARIAT))
    come_back(provider, person.email)
    assert "no account here" in come_back(provider, person.email, sub="new").text

    own = signed_in_with_code(person)
    assert "/accounts/single-sign-on/" in own.get("/accounts/").text
    own.post("/accounts/single-sign-on/", {"password": PASSWORD})
    assert "can now use" in come_back(provider, person.email, client=own, sub="new").text
    assert "tied to a new identity" in mail_to(person.email)[-1].body
    assert "Finish signing in" in come_back(provider, person.email, sub="new").text
    assert "no account here" in come_back(provider, person.email).text


def test_each_failure_is_logged_with_its_cause_and_nothing_of_the_person(
    provider, settings, caplog, client
):
    come_back(provider, "pat@example.org")
    come_back(provider, "pat@example.org", aud="another service")
    asked = dict(parse_qsl(urlsplit(client.get("/accounts/sso/oidc/").url).query))
    refusal = {"error": "access_denied", "error_description": "AADSTS50105: pat@example.org"}
    for _ in range(2):
        client.get(asked["redirect_uri"], {"state": asked["state"], **refusal})
    settings.P232_OIDC_CLIENT_SECRET = "expired"
    come_back(provider, "pat@example.org")

    refused = "Single sign-on failed. The provider refused, access_denied, AADSTS50105."
    assert caplog.messages == [
        "Single sign-on turned away an identity that has no account here.",
        "Single sign-on failed. InvalidAudienceError. Check P232_OIDC_CLIENT_ID.",
        *[refused] * 2,
        "Single sign-on failed. OAuth2Error, invalid_grant.",
    ]


def test_entras_shared_issuer_gets_advice_from_the_check_and_in_the_log(provider, settings, caplog):
    assert check_single_sign_on() == []
    settings.P232_OIDC_ISSUER += "/common/v2.0"
    assert "<your tenant ID>" in check_single_sign_on()[0].msg
    assert "did not work" in come_back(provider, "pat@example.org", iss="its own tenant").text
    assert "<your tenant ID>" in caplog.text
