import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from claims.actions.drafts import edit_draft, save_statement
from claims.models import Claim
from p232site.core.errors import Refused
from p232site.jobs.models import Mail
from tests.support.claims import (
    ask_for_time,
    ask_party,
    attach,
    lodge,
    make_draft,
    make_fuel_draft,
    make_lodged,
    signatory_of,
)
from tests.support.events import days_ago, make_fuel_security, make_shutdown
from tests.support.people import PASSWORD, make_party, make_preparer, make_unit
from tests.support.queries import assert_queries_do_not_grow

pytestmark = pytest.mark.django_db


def test_the_home_page_takes_as_many_queries_for_many_claims(client_for):
    party = make_party()
    client = client_for(signatory_of(party))

    def add_claims():
        ask_party(make_lodged(party=party))
        ask_for_time(make_fuel_draft(party=party))

    assert_queries_do_not_grow(client, reverse("claims:home"), add_claims)


def test_a_claims_page_takes_as_many_queries_for_many_requests(client_for):
    claim = make_lodged()
    assert_queries_do_not_grow(
        client_for(claim.signed_by),
        claim.get_absolute_url(),
        lambda: ask_party(claim, question=f"Question {claim.requests.count()}"),
    )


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


def test_each_bad_file_is_named_and_the_rest_of_its_batch_is_attached(client_for, settings):
    settings.P232_EVIDENCE_MB = 1
    claim = make_draft()
    sizes = {"full.txt": 2**20, "over.txt": 2**20 + 1, "empty.txt": 0}
    response = client_for(signatory_of(claim.party)).post(
        reverse("claims:evidence", args=[claim]),
        {
            "description": "Logs",
            "uploads": [SimpleUploadedFile(name, b"x" * size) for name, size in sizes.items()],
        },
        follow=True,
    )
    assert list(map(str, response.context["messages"])) == [
        "Not added: over.txt is larger than 1 MB. Split it into parts.",
        "Not added: empty.txt is empty.",
        "1 file added.",
    ]
    assert claim.evidence.count() == 2


def test_a_preparer_is_told_who_can_sign_and_cannot_sign(client_for):
    claim = make_draft()
    client, url = client_for(make_preparer(claim.party)), reverse("claims:check", args=[claim])
    page = client.get(url)
    assert f"Ask {signatory_of(claim.party)}" in page.text
    form = {"seen": page.context["form"].initial["seen"], "declared": "on", "password": PASSWORD}
    assert client.post(url, form).status_code == 403
    for _ in range(2):
        client.post(reverse("claims:ask_for_signature", args=[claim]))
    asked = Mail.objects.get(subject__contains="ready for you to sign")
    assert asked.recipient == signatory_of(claim.party).email


def test_colleagues_on_different_units_do_not_block_each_other():
    claim = make_draft()
    seen = {part: claim.revision_of(part) for part in ["schedule", "schedule/A", "schedule/AB"]}
    who = {"claim_id": claim.pk, "by": signatory_of(claim.party), "now": timezone.now()}
    for part in ["schedule/A", "schedule/AB"]:
        edit_draft(part=part, revision=seen[part], **who)
    with pytest.raises(Refused, match="after you opened it"):
        edit_draft(part="schedule", revision=seen["schedule"], **who)


def test_a_double_click_on_save_is_no_conflict_but_an_overtaken_autosave_is(client_for):
    claim = make_draft()
    client, url = client_for(signatory_of(claim.party)), reverse("claims:statement", args=[claim])
    form = {"statement": "My words", "revision": claim.revision_of("statement")}
    assert [client.post(url, form).status_code for _ in range(2)] == [302, 302]
    refused = client.post(url, form | {"statement": "Stale"}, headers={"X-Autosave": "1"})
    assert "after you opened it" in refused.json()["problem"]


def test_a_password_is_not_kept_with_a_form_sent_after_the_sign_in_expired():
    claim, client = make_lodged(), Client()
    url = reverse("claims:withdraw", args=[claim])
    client.post(url, {"reason": "Wrong figures", "declared": "on", "password": PASSWORD})
    assert client.session["unsent_form"]["typed"] == {"reason": "Wrong figures"}


def test_undescribed_files_are_kept_and_must_be_described_before_lodging(client_for):
    claim = make_draft()
    client = client_for(signatory_of(claim.party))
    upload = {"uploads": SimpleUploadedFile("log.txt", b"Plant log")}
    client.post(reverse("claims:evidence", args=[claim]), upload)
    with pytest.raises(Refused, match=r"Describe log\.txt"):
        lodge(claim)
    url = reverse("claims:describe_evidence", args=[claim, claim.evidence.last().pk])
    client.post(url, {"description": "The log"})
    assert lodge(claim).signed_copy.content["evidence"][1]["description"] == "The log"


def test_a_draft_can_be_discarded_and_a_lodged_claim_cannot(client_for):
    draft, lodged = make_draft(), make_lodged()
    for claim in (draft, lodged):
        client_for(signatory_of(claim.party)).post(reverse("claims:discard", args=[claim]))
    assert list(Claim.objects.all()) == [lodged]


def test_the_home_page_puts_the_nearest_deadline_first_and_lodged_claims_last(client_for):
    party = make_party()
    urgent = make_shutdown(make_unit(party), began_at=days_ago(12))
    later = make_fuel_security(make_unit(party)).event
    lodged = make_lodged(party=party).event
    page = client_for(signatory_of(party)).get(reverse("claims:home"))
    assert [each.window.event for each in page.context["entitlements"]] == [urgent, later, lodged]
