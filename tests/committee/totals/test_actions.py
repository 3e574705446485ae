from datetime import timedelta
from decimal import Decimal
from itertools import count

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone

from claims.actions.lifecycle import reopen_claim, withdraw_claim
from committee.totals.actions import preview_release, release_totals
from committee.totals.models import Release
from p232site.accounts.models import Role, RoleGrant
from p232site.core.errors import Refused
from p232site.core.london import london_date
from tests.support.claims import decide, make_draft, make_fuel_claim, make_lodged, signatory_of
from tests.support.committee import a_secretary
from tests.support.events import (
    days_ago,
    make_approved_price,
    make_direction,
    make_fuel_security,
    make_shutdown,
)
from tests.support.people import make_party, make_unit
from tests.support.queries import assert_queries_do_not_grow
from tests.support.sittings import as_secretary, release


@pytest.fixture
def event(db):
    event = make_shutdown(periods=1)
    make_approved_price(event, "60")
    return event


def claim_for(event, pounds, party=None):
    return make_lodged(event, party, fuel=str(pounds), volume_mwh="0")


def withdraw(claim):
    withdraw_claim(claim_id=claim.pk, by=signatory_of(claim.party), now=timezone.now())


def totals(event):
    preview = preview_release(event.pk)
    return preview.claimed.amount, preview.approved.amount


def test_drafts_and_withdrawn_and_replaced_claims_drop_out_but_invalid_ones_stay(event):
    make_draft(event, fuel="1")
    withdraw(claim_for(event, 20))
    decide(claim_for(event, 300), None)
    decide(replaced := claim_for(event, 4000), None)
    decide(claim_for(event, 50000, replaced.party), "45000.01")
    make_lodged(event, fuel="0", volume_mwh="10")

    assert totals(event) == (50300, Decimal("45000.01"))


def test_only_the_latest_fuel_security_claim_counts_as_claimed_but_every_award_counts(db):
    unit = make_unit(make_party())
    direction = make_fuel_security(unit)
    event, midway = direction.event, direction.event.starts_at + timedelta(days=2)
    decide(make_fuel_claim(direction, stage="interim", fuel="400", now=midway), "300")
    make_fuel_claim(make_direction(event, unit), fuel="20")
    withdraw(make_fuel_claim(direction, fuel="9000"))
    assert totals(event) == (420, 300)

    decide(make_fuel_claim(direction, fuel="1000"), "900")

    assert totals(event) == (1020, 900)


def test_an_award_counts_from_its_notice_until_the_next_notice(event):
    decide(claim_for(event, 100), "70", issue=False)
    decide(claim := claim_for(event, 100), "90")
    reopen_claim(claim_id=claim.pk, **as_secretary())
    assert totals(event) == (200, 90)
    decide(claim, "80")
    assert totals(event) == (200, 80)
    reopen_claim(claim_id=claim.pk, **as_secretary())
    decide(claim, "60", issue=False)
    assert totals(event) == (200, 80)


def test_a_total_or_a_change_from_fewer_than_three_parties_needs_a_reason(event):
    claims = [claim_for(event, 100), claim_for(event, 200)]
    assert preview_release(event.pk).warnings == (
        "Anyone could work out a sum of only 2 Parties’ figures from the total claimed in this "
        "release.",
    )
    with pytest.raises(Refused, match="Give a reason"):
        release(event, reason=" ")
    claim_for(event, 300)
    release(event, reason="")

    decide(claims[0], "50")
    withdraw(claims[1])

    approved, change, rest = preview_release(event.pk).warnings
    assert approved.endswith("one Party’s figure from the total approved in this release.")
    assert "one Party’s figure from the total claimed in this release and the total" in change
    assert rest.endswith("only 2 Parties’ figures from the total claimed in this release.")
    assert release(event, "The Panel asked for it.").reason == "The Panel asked for it."


def test_the_guard_looks_back_past_the_last_release(event):
    for pounds in 1, 2, 3:
        claim_for(event, pounds)
    release(event, reason="")
    passing = [claim_for(event, 10), claim_for(event, 20)]
    claim_for(event, 700)
    release(event, reason="")
    for claim in passing:
        withdraw(claim)
    claim_for(event, 8000)

    # Three Parties have moved since the second release, but only two since the first.
    (warning,) = preview_release(event.pk).warnings
    assert "a sum of only 2 Parties’ figures" in warning


def test_only_what_was_previewed_is_released_and_only_once(event):
    claim_for(event, 100)
    seen = preview_release(event.pk).fingerprint
    claim_for(event, 200)
    with pytest.raises(Refused, match="changed while you were looking"):
        release_totals(event_id=event.pk, fingerprint=seen, reason="Asked.", **as_secretary())
    release(event)
    with pytest.raises(Refused, match="Neither total has changed"):
        release(event)
    assert Release.objects.get().claimed == 300


def test_someone_from_an_instructed_party_neither_previews_nor_releases(event, client_for):
    insider = signatory_of(claim_for(event, 100).party)
    RoleGrant.objects.create(user=insider, role=Role.SECRETARIAT)
    assert client_for(insider).get(f"/console/totals/{event.pk}/").status_code == 404
    with pytest.raises(PermissionDenied):
        release_totals(event_id=event.pk, fingerprint="", by=insider, now=timezone.now())


def test_the_public_reads_dates_and_two_totals_and_nothing_unreleased(event, client):
    page = f"/totals/{event.pk}"
    claim = claim_for(event, "1234.50")
    assert "No totals have been released" in client.get("/totals/").text
    assert {client.get(page + end).status_code for end in ("/", ".csv", ".json")} == {404}
    release(event, "A private reason.")
    decide(claim, "1000")
    release(event, "A private reason.")
    claim_for(event, 777)

    today = london_date(timezone.now()).isoformat()
    assert client.get(f"{page}.json").json() == {
        "event": event.name,
        "releases": [
            {"released_on": today, "total_claimed": "1234.50", "total_approved": "0.00"},
            {"released_on": today, "total_claimed": "1234.50", "total_approved": "1000.00"},
        ],
    }
    assert client.get(f"{page}.csv").content.decode("utf-8-sig").split() == [
        "released_on,total_claimed,total_approved",
        f"{today},1234.50,0.00",
        f"{today},1234.50,1000.00",
    ]
    for url in "/totals/", f"{page}/":
        text = client.get(url).text
        assert "£1,234.50" in text
        for secret in claim.reference, claim.party.name, "private reason", "2,011.50":
            assert secret not in text


@pytest.mark.slow
def test_totals_pages_take_no_more_queries_for_more_rows(event, client, client_for):
    def release_more():
        claim_for(event, 5)
        release(event)

    def release_another_event():
        release(make_shutdown(began_at=days_ago(next(days))))

    days = count(10)
    secretariat = client_for(a_secretary())
    assert_queries_do_not_grow(client, "/totals/", release_another_event)
    assert_queries_do_not_grow(secretariat, "/console/totals/", release_another_event)
    assert_queries_do_not_grow(secretariat, f"/console/totals/{event.pk}/", release_more)


def test_the_console_gives_a_rounded_release_as_the_public_reads_it(event, client_for):
    figures = {"claimed": Decimal("123456.78"), "approved": Decimal("98765.43")}
    event.releases.create(
        number=1,
        rounded_to=Decimal(10000),
        released_at=timezone.now(),
        released_by=a_secretary(),
        **figures,
    )
    clerk = client_for(a_secretary())
    listing = clerk.get("/console/totals/").text
    for page in (listing, clerk.get(reverse("console:release", args=[event.pk])).text):
        assert '£120,000.00 <span class="hint">Not public: £123,456.78' in page
        assert '£100,000.00 <span class="hint">Not public: £98,765.43' in page
    assert "£120,000.00" in clerk.get(reverse("totals:index")).text
