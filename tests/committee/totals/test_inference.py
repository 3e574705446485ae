"""What can be had by subtraction, and rounding it away (COMMITTEE-11)."""

from decimal import Decimal

import pytest

from committee.totals.actions import preview_release, release_totals
from p232site.core.errors import Refused
from tests.support import casework, claims
from tests.support.committee import make_committee, members_of, recuse
from tests.support.jobs import run_jobs
from tests.support.sittings import as_secretary

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


@pytest.fixture
def lodged():
    event = claims.priced_shutdown()
    return [claims.make_lodged(event, fuel=fuel) for fuel in ("1234.56", "5000", "9000")]


def test_a_member_could_subtract_what_they_see(lodged, client):
    event = lodged[0].event
    assert preview_release(event.pk).warnings == ()
    recuse(member := members_of(make_committee())[0], lodged[0].party)
    preview = preview_release(event.pk)
    assert preview.warnings == (
        f"{member} has a conflict. The total claimed, less what they can see, comes from only "
        "one Party.",
    )
    assert preview.steps == [1000, 10_000]  # it hides £2,538.24
    acting = {"event_id": event.pk, "fingerprint": preview.fingerprint, **as_secretary()}
    with pytest.raises(Refused, match="Give a reason"):
        release_totals(rounded_to=Decimal(1000), **acting)
    release_totals(rounded_to=Decimal(10_000), **acting)
    with pytest.raises(Refused, match="neither total has changed"):
        release_totals(rounded_to=Decimal(10_000), **acting)

    assert "Rounded to the nearest £10,000" in client.get("/totals/").text
    here = f"/totals/{event.pk}"
    for url in ("/totals/", f"{here}/", f"{here}.csv", f"{here}.json", "/api/v1/totals"):
        page = client.get(url).text.replace(",", "")
        assert "50000" in page, url
        assert "53738" not in page
        assert "ounded" in page


def test_claimed_less_approved_can_be_one_partys_loss(lodged):
    casework.determine(lodged[0], fuel="4000")
    for claim in lodged[1:]:
        casework.determine(claim)
    run_jobs()
    assert preview_release(lodged[0].event_id).warnings == (
        "Claimed less approved comes from only one Party.",
    )
