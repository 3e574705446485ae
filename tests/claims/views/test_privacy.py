import pytest
from django.test import Client
from django.urls import reverse

from claims.models import Claim
from claims.urls import urlpatterns
from p232site.audit.queries import entries_about
from tests.support.claims import (
    answer_with_file,
    ask_party,
    decide,
    make_draft,
    make_fuel_claim,
    make_lodged,
    secretary,
)

pytestmark = pytest.mark.django_db


def addresses_of(claim, **ids):
    """Every route under a claim's reference, naming records that exist."""
    return [
        reverse(
            f"claims:{route.name}",
            kwargs={"reference": claim.reference}
            | {key: ids[key] for key in route.pattern.converters},
        )
        for route in urlpatterns[-1].url_patterns
    ]


def test_a_second_party_and_a_visitor_reach_nothing_of_a_claim(client_for):
    claim = make_fuel_claim()
    request = answer_with_file(ask_party(claim))
    outcome = decide(claim, "1234.56")
    theirs = make_lodged()
    ids = {
        "evidence_id": claim.evidence.get().pk,
        "outcome_id": outcome.pk,
        "request_id": request.pk,
        "file_id": request.files.get().pk,
    }
    owner, rival, visitor = client_for(claim.signed_by), client_for(theirs.signed_by), Client()

    for url in addresses_of(claim, place=1, **ids):
        assert owner.get(url).status_code in (200, 302, 405), url
        assert {rival.get(url).status_code, rival.post(url).status_code} - {405} == {404}, url
        for response in (visitor.get(url), visitor.post(url)):
            assert response.status_code == 405 or response.url.startswith("/accounts/login/"), url

    # Nor by naming the files under a claim of their own.
    for name, pk in zip(
        ["evidence_file", "notice", "request", "enclosure"], ids.values(), strict=True
    ):
        url = reverse(f"claims:{name}", args=[theirs.reference, pk])
        assert rival.get(url).status_code == 404
    assert claim.reference not in rival.get(reverse("claims:home")).text
    start = reverse("claims:start", args=[claim.direction_id, claim.party.code])
    more_time = reverse(
        "claims:time_to_claim", args=[claim.direction_id, "final", claim.party.code]
    )
    assert rival.post(start).status_code == rival.get(more_time).status_code == 404


def test_the_secretariat_sees_no_draft():
    draft = make_draft()
    lodged = make_lodged(draft.event)
    assert list(Claim.objects.visible_to(secretary())) == [lodged]


@pytest.mark.parametrize("allowed", ["1234.56", None])
def test_the_party_sees_nothing_of_a_decision_until_its_notice_is_issued(client_for, allowed):
    claim = make_lodged()
    outcome = decide(claim, allowed, issue=False)
    client = client_for(claim.signed_by)
    for url in (claim.get_absolute_url(), reverse("claims:home")):
        page = client.get(url).text
        assert "Notice to follow" in page
        assert not any(word in page for word in ["1,234.56", "Determined", "Invalid"])
        assert secretary().name not in page
    assert client.get(reverse("claims:notice", args=[claim, outcome.pk])).status_code == 404


def test_evidence_is_only_ever_an_attachment_and_each_download_is_recorded(client_for):
    claim = make_lodged()
    url = reverse("claims:evidence_file", args=[claim, claim.evidence.get().pk])
    response = client_for(claim.signed_by).get(url)
    assert response.getvalue() == b"Fuel invoice"
    assert response["Content-Disposition"].startswith("attachment")
    entry = entries_about(claim).last()
    assert (entry.action, entry.actor) == ("claim.evidence_downloaded", claim.signed_by)
