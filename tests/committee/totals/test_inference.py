"""What can be had by subtraction, and rounding it away (COMMITTEE-11)."""

from decimal import Decimal

import pytest
from django.utils import timezone

from committee.members.actions.declarations import declare_no_conflict
from committee.members.models import Declaration
from committee.totals.actions import preview_release, release_totals
from committee.totals.queries.sums import sums_to_release
from p232site.core.errors import Refused
from tests.support import casework, claims
from tests.support.committee import a_secretary, make_committee, make_member, members_of, recuse
from tests.support.jobs import run_jobs
from tests.support.sittings import as_secretary, release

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
        f"{member} could work out the figure of one Party on which they have a conflict, from the "
        "total claimed in this release, less the claims that they may see.",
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
        "Anyone could work out one Party’s figure from the total approved in this release and the "
        "total claimed in this release.",
    )


def more_claims(event, *pounds):
    return [claims.make_lodged(event, fuel=str(each)) for each in pounds]


def only_warning(event):
    (warning,) = preview_release(event.pk).warnings
    with pytest.raises(Refused, match="Give a reason"):
        release(event, reason="")
    return warning


def test_a_member_could_subtract_the_change_that_they_see(lodged):
    event, member = lodged[0].event, make_member(make_committee(members=0))
    for claim in lodged[:2]:
        recuse(member, claim.party)
    release(event, reason="")
    recuse(member, more_claims(event, 11_000, 12_000, 13_000)[0].party)

    warning = only_warning(event)

    assert warning.startswith(f"{member} could work out the figure of one Party")
    assert "the total claimed in this release and the total claimed on" in warning


def test_a_party_is_hidden_from_a_member_who_has_not_declared_on_it(lodged, client_for):
    event = lodged[0].event
    member = make_member(make_committee(members=0), clear_of=[c.party for c in lodged[:2]])
    warning = only_warning(event)
    assert f"{member} could work out the figure of one Party on which they have not" in warning
    page = client_for(a_secretary()).get(f"/console/totals/{event.pk}/").text
    assert warning in page
    assert not any(each.party.name in page or each.reference in page for each in lodged)

    declare_no_conflict(party_ids=[lodged[2].party_id], by=member, now=timezone.now())

    assert preview_release(event.pk).warnings == ()


def test_an_earlier_total_claimed_less_a_later_total_approved(lodged):
    release(event := lodged[0].event, reason="")
    more_claims(event, 11_000, 12_000, 13_000)
    for claim, cut in zip(lodged, (500, 0, 0), strict=True):
        claims.decide(claim, claim.amount_claimed - cut)

    assert only_warning(event).startswith(
        "Anyone could work out one Party’s figure from the total approved in this release and the "
        "total claimed on"
    )
    assert preview_release(event.pk).exposed == 500


def test_a_release_rounded_too_finely_still_counts_later(lodged):
    event = lodged[0].event
    recuse(make_member(make_committee(members=0)), lodged[0].party)
    seen = preview_release(event.pk).fingerprint
    release_totals(
        event_id=event.pk, fingerprint=seen, rounded_to=Decimal(10_000), **as_secretary()
    )
    Declaration.objects.all().delete()

    (small,) = more_claims(event, 1000)
    assert preview_release(event.pk).warnings == ()
    claims.withdraw(small)
    more_claims(event, 1_000_000)
    assert only_warning(event).startswith("Anyone could work out one Party’s figure")


def test_nothing_is_released_if_another_sum_goes_out_while_it_is_checked(lodged, monkeypatch):
    event, seen = lodged[0].event, preview_release(lodged[0].event_id).fingerprint

    def overtaken(*arguments):
        monkeypatch.undo()
        release(event)
        return sums_to_release(*arguments)

    monkeypatch.setattr("committee.totals.actions.sums_to_release", overtaken)
    with pytest.raises(Refused, match="Other figures went out"):
        release_totals(event_id=event.pk, fingerprint=seen, **as_secretary())
    assert event.releases.count() == 1
