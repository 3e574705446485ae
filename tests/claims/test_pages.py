import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from claims.actions.drafts import save_statement
from tests.support.claims import attach, make_draft, make_lodged, signatory_of
from tests.support.people import PASSWORD, make_party, make_preparer
from tests.support.queries import assert_queries_do_not_grow

pytestmark = pytest.mark.django_db


def test_the_home_page_takes_as_many_queries_for_many_claims(client_for):
    party = make_party()
    client = client_for(signatory_of(party))
    assert_queries_do_not_grow(client, reverse("claims:home"), lambda: make_lodged(party=party))


@pytest.mark.parametrize("page", ["evidence", "check"])
def test_a_page_takes_as_many_queries_for_many_files(client_for, page):
    claim = make_draft()
    assert_queries_do_not_grow(
        client_for(signatory_of(claim.party)),
        reverse(f"claims:{page}", args=[claim]),
        lambda: attach(claim, f"{claim.evidence.count()}.txt"),
    )


def test_an_overtaken_editor_sees_both_versions_and_may_then_save(client_for):
    claim = make_draft()
    client, url = client_for(signatory_of(claim.party)), reverse("claims:statement", args=[claim])
    mine = {"statement": "My words", "revision": claim.revision_of("statement")}
    colleague = make_preparer(claim.party)
    save_statement(claim_id=claim.pk, statement="Their words", by=colleague, now=timezone.now())

    refused = client.post(url, mine)
    assert "Their words" in refused.text
    assert "My words" in refused.text
    client.post(url, mine | {"revision": refused.context["form"]["revision"].value()})
    claim.refresh_from_db()
    assert claim.statement == "My words"


def test_one_bad_file_is_named_and_none_of_its_batch_is_attached(client_for, settings):
    settings.P232_EVIDENCE_MB = 1
    claim = make_draft()
    sizes = {"full.txt": 2**20, "over.txt": 2**20 + 1, "empty.txt": 0}
    response = client_for(signatory_of(claim.party)).post(
        reverse("claims:evidence", args=[claim]),
        {
            "description": "Logs",
            "uploads": [SimpleUploadedFile(name, b"x" * size) for name, size in sizes.items()],
        },
    )
    assert response.context["form"].errors["uploads"] == [
        "over.txt is larger than 1 MB. Split it into parts.",
        "empty.txt is empty.",
    ]
    assert claim.evidence.count() == 1


def test_a_preparer_is_told_who_can_sign_and_cannot_sign(client_for):
    claim = make_draft()
    client, url = client_for(make_preparer(claim.party)), reverse("claims:check", args=[claim])
    page = client.get(url)
    assert f"Ask {signatory_of(claim.party)}" in page.text
    form = {"seen": page.context["form"].initial["seen"], "declared": "on", "password": PASSWORD}
    assert client.post(url, form).status_code == 403
