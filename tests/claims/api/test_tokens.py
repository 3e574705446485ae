from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone
from playwright.sync_api import expect

from claims.api.models import Token
from p232site.accounts.models import Membership, PartyRole, User
from tests.support.api import api_client, make_token
from tests.support.browser import assert_accessible, follow, press
from tests.support.people import make_party, make_preparer, make_signatory
from tests.support.queries import assert_queries_do_not_grow


def test_a_signatory_makes_a_token_sees_it_once_and_revokes_it(browse):
    page = browse(make_signatory(make_party("ALPHA")))
    page.goto("/api/")
    page.get_by_text("Replace all a draft's lines: any").click()
    assert_accessible(page)
    follow(page, "Manage your tokens")
    page.get_by_label("What it is for").fill("Settlement system")
    press(page, "Make the token")
    secret = page.locator("#secret").inner_text()
    assert_accessible(page)
    assert api_client(secret).get("/api/v1/party").json()["party_id"] == "ALPHA"
    assert secret not in str(Token.objects.values())

    follow(page, "Done")
    assert_accessible(page)
    press(page, "Revoke")
    expect(page.get_by_text("You have no working tokens.")).to_be_visible()
    assert api_client(secret).get("/api/v1/party").status_code == 401


@pytest.mark.parametrize(
    "end_it",
    [
        lambda: Token.objects.update(expires_at=timezone.now() - timedelta(seconds=1)),
        lambda: Membership.objects.all().delete(),
        lambda: Membership.objects.update(role=PartyRole.PREPARER),
        lambda: User.objects.update(is_active=False),
        lambda: User.objects.update(signed_out_at=timezone.now()),
    ],
    ids=["expired", "removed", "demoted", "closed", "reset"],
)
def test_a_token_stops_at_once(db, end_it):
    client = api_client(make_token(make_party()))
    assert client.get("/api/v1/party").status_code == 200
    end_it()
    assert client.get("/api/v1/party").json()["code"] == "unauthenticated"


def test_only_a_partys_own_signatory_manages_its_tokens(client_for):
    party = make_party()
    make_token(party)
    with pytest.raises(PermissionDenied):
        make_token(party, by=make_preparer(party))
    rival = client_for(make_signatory(make_party()))
    assert "Settlement system" not in rival.get("/api/tokens/").text
    assert rival.post(f"/api/tokens/{Token.objects.get().pk}/revoke/").status_code == 404


def test_being_signed_in_is_not_a_token(client_for):
    assert client_for(make_signatory(make_party())).get("/api/v1/claims").status_code == 401


def test_the_list_of_tokens_takes_no_more_queries_for_more_rows(client_for):
    party = make_party()
    client = client_for(make_signatory(party))
    assert_queries_do_not_grow(client, "/api/tokens/", lambda: make_token(party))


def test_the_form_makes_a_token_only_for_a_party_that_the_person_signs_for(client_for):
    ours, theirs = make_party(), make_party()
    client = client_for(make_signatory(ours))
    for party in theirs, ours:
        client.post("/api/tokens/", {"party": party.pk, "name": "Settlement system", "days": 30})
    assert Token.objects.get().party == ours
