from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from claims.actions.drafts import start_amendment
from claims.actions.evidence import tie_evidence
from claims.models import SignedCopy
from claims.queries.cover import cover_of, covers_of
from claims.queries.signed_content import content_of, digest_of
from p232site.core.errors import Refused
from p232site.files.models import Scan, StoredFile
from tests.support.api import api_client, make_token
from tests.support.claims import attach, lodge, make_draft, make_fuel_draft, signatory_of
from tests.support.database import built_once


@pytest.fixture
@built_once
def draft(db):
    """Claims £4,000 of fuel and £400 of standby, less savings."""
    return make_draft(fuel="1000", standby="100", savings="5")


def tie(evidence, **supports):
    return tie_evidence(
        claim_id=evidence.claim_id,
        evidence_id=evidence.pk,
        supports={name: amount and Decimal(amount) for name, amount in supports.items()},
        by=signatory_of(evidence.claim.party),
        now=timezone.now(),
    )


def test_a_claim_whose_files_have_no_amounts_has_no_share_rather_than_none_covered(draft):
    tie(draft.evidence.get(), fuel=None)
    cover = cover_of(draft)
    assert [(each.label, len(each.files)) for each in cover.headings] == [
        ("Fuel", 1),
        ("Warm-up or hot standby", 0),
    ]
    assert (cover.cost, cover.covered, cover.percent) == (4400, 0, None)


def test_a_surplus_a_copy_and_a_blocked_file_add_nothing_to_the_cover(draft):
    tie(draft.evidence.get(), fuel="3999.99", standby="9000")
    attach(draft, "copy.txt", supports={"fuel": Decimal(1000)})
    blocked = attach(draft, "virus.txt", b"Other", supports={"fuel": Decimal(1000)})
    StoredFile.objects.filter(pk=blocked.file_id).update(scan=Scan.INFECTED)
    cover = cover_of(draft)
    assert [(each.covered, each.percent) for each in cover.headings] == [
        (Decimal("3999.99"), 99),
        (400, 100),
    ]
    assert (cover.covered, cover.percent) == (Decimal("4399.99"), 99)


def test_claims_of_both_kinds_are_covered_in_three_queries(draft, django_assert_num_queries):
    fuel = make_fuel_draft(fuel="600", anticipation="200")
    attach(fuel, supports={"fuel": Decimal(200)})
    tie(draft.evidence.get(), fuel="2200")
    with django_assert_num_queries(3):
        covers = covers_of([draft, fuel])
    assert (covers[draft.pk].percent, covers[fuel.pk].percent) == (50, 25)


@pytest.mark.parametrize(
    ("supports", "cause"),
    [
        ({"insurance": None}, "not a cost heading here"),
        ({"fuel": "-1"}, "above zero"),
        ({"fuel": "1.005"}, "pounds and pence"),
    ],
)
def test_a_wrong_heading_or_amount_is_refused(draft, supports, cause):
    with pytest.raises(Refused, match=cause):
        tie(draft.evidence.get(), **supports)


def test_it_is_signed_then_fixed_and_an_amendment_starts_with_it(draft):
    untied = content_of(draft)
    assert set(untied["evidence"][0]) == {"name", "description", "sha256"}
    evidence = tie(draft.evidence.get(), standby=None, fuel="10")
    assert digest_of(content_of(draft)) != digest_of(untied)
    lodge(draft)
    [signed] = SignedCopy.objects.get(claim=draft).content["evidence"]
    assert signed["supports"] == [["Fuel", "10.00"], ["Warm-up or hot standby", None]]
    with pytest.raises(Refused, match="has been lodged"):
        tie(evidence, fuel="4000")
    again = start_amendment(claim_id=draft.pk, by=signatory_of(draft.party), now=timezone.now())
    assert again.evidence.get().amounts == {"fuel": 10, "standby": None}


def test_on_the_page_an_amount_ticks_its_box_and_unticking_drops_it(draft, client_for):
    client, evidence = client_for(signatory_of(draft.party)), draft.evidence.get()
    url = reverse("claims:tie_evidence", args=[draft.reference, evidence.pk])
    assert "Fuel: £4,000.00 claimed" in client.get(url).text
    page = client.post(url, {"fuel_amount": "£3,000", "standby": "on"}, follow=True).text
    assert "Supports: Fuel (£3,000.00), Warm-up or hot standby" in page
    assert "£3,000.00 (75%)" in page
    client.post(url, {"fuel_amount": "3000.00", "standby": "on"})
    assert draft.evidence.get().amounts == {"standby": None}


def test_files_can_be_tied_as_they_are_uploaded(draft, client_for):
    upload = {"uploads": SimpleUploadedFile("log.txt", b"Hours"), "headings": ["standby"]}
    client_for(signatory_of(draft.party)).post(reverse("claims:evidence", args=[draft]), upload)
    assert draft.evidence.get(file__name="log.txt").amounts == {"standby": None}


def test_the_api_replaces_what_a_file_supports(draft):
    client = api_client(make_token(draft.party))
    url = reverse("api:save_supports", args=[draft.reference, draft.evidence.get().pk])

    def put(*supports):
        return client.put(url, {"supports": supports}, "application/json")

    assert put({"heading": "fuel", "amount": "12.5"}, {"heading": "other"}).json()["supports"] == [
        {"heading": "fuel", "amount": "12.50"},
        {"heading": "other", "amount": None},
    ]
    assert "only once" in put({"heading": "fuel"}, {"heading": "fuel"}).text
    assert put().json()["supports"] == []
