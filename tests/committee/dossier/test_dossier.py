import csv
import hashlib
import io
import json
from email import message_from_bytes, policy
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.core.files.storage import default_storage
from django.urls import reverse
from django.utils import timezone

from claims.actions.drafts import save_statement
from claims.models import Claim
from committee.dossier.queries.contents import RECORDS
from p232site.accounts.models import Membership, Role
from p232site.audit.queries import entries_about
from p232site.files.models import Scan, StoredFile
from p232site.files.views.downloads import download
from tests.support.browser import assert_accessible, follow, press
from tests.support.browser import download as download_link
from tests.support.claims import attach, lodge, make_draft, make_lodged, signatory_of
from tests.support.committee import a_secretary
from tests.support.jobs import run_jobs
from tests.support.pdf import pdf_text
from tests.support.people import make_party, make_user
from tests.support.queries import assert_queries_do_not_grow
from tests.support.sittings import determine_in_session

pytestmark = [pytest.mark.django_db, pytest.mark.slow]

UNRULY = '<b>bold</b> <img src="a.png"> {{ 7|add:7 }}'


def export(client, claim):
    return client.get(reverse("console:claim_whole_file", args=[claim.reference]), follow=True)


def members_of(content):
    with ZipFile(io.BytesIO(content)) as archive:
        return {name.partition("/")[2]: archive.read(name) for name in archive.namelist()}


def test_every_kind_of_record_that_names_a_claim_is_in_its_file():
    naming = {each.related_model._meta.label for each in Claim._meta.related_objects}
    # Access is worked out from referrals and declarations, and only a draft has a ready copy.
    assert naming - {label for label, _ in RECORDS.values()} == {
        "claims.ClaimAccess",
        "claims.ReadyCopy",
        "casework.WarningCount",
    }


def test_the_whole_file_can_be_checked_and_keeps_peoples_text_as_text(client_for, mailoutbox):
    party = make_party(name="Example\r\nBcc: spy@example.org")
    claim = make_draft(party=party)
    words = {"statement": UNRULY, "other_changes": "None."}
    save_statement(claim_id=claim.pk, by=signatory_of(party), now=timezone.now(), **words)
    evidence = attach(claim, '../..\\up"load\r\nSet-Cookie: a\u202e.txt', b"Meter log")
    rival = make_lodged(claim.event)
    determine_in_session(lodge(claim), fuel="900", reasons=UNRULY)
    run_jobs()

    members = members_of(export(client_for(a_secretary()), claim).getvalue())

    listing = members.pop("SHA256SUMS")
    assert entries_about(claim).last().details == {"sha256": hashlib.sha256(listing).hexdigest()}
    assert listing.decode().splitlines() == [
        f"{hashlib.sha256(content).hexdigest()}  {name}" for name, content in members.items()
    ]
    records = {Path(n).stem: json.loads(c) for n, c in members.items() if n.startswith("records/")}
    assert records["claim"][0]["statement"] == UNRULY
    assert [vote["choice"] for vote in records["votes"]] == ["for"] * 3
    assert members[records["evidence"][-1]["file"]] == b"Meter log"
    assert b"settlement_period" in members[records["decisions"][0]["schedule"]]
    history = csv.DictReader(io.StringIO(members["audit-trail.csv"].decode("utf-8-sig")))
    assert next(history)["action"] == "claim.lodged"
    assert not any(rival.reference.encode() in content for content in members.values())

    for pdf in (records["claim"][0]["receipt"], records["outcomes"][0]["notice"]):
        assert UNRULY in pdf_text(members[pdf])
    assert not any(".." in name or "\\" in name for name in members)
    disposition = download(evidence.file)["Content-Disposition"]
    assert disposition == 'attachment; filename="up\\"loadSet-Cookie: a.txt"'
    assert mailoutbox
    for mail in mailoutbox:
        parsed = message_from_bytes(mail.message().as_bytes(), policy=policy.default)
        assert "Bcc" not in parsed
        assert parsed.get_content_type() == "text/plain"


def test_a_blocked_file_is_left_out_and_an_altered_one_stops_the_export(client_for):
    claim, client = make_lodged(), client_for(a_secretary())
    file = claim.evidence.get().file
    Path(default_storage.path(file.storage_key)).write_bytes(b"forged")
    assert "is not as it was stored" in export(client, claim).text
    StoredFile.objects.filter(pk=file.pk).update(scan=Scan.INFECTED)
    members = members_of(export(client, claim).getvalue())
    assert not any(name.endswith(file.name) for name in members)
    assert b"invoice.txt: The virus scanner has blocked it." in members["README.txt"]


def test_the_audit_page_shows_no_draft_and_no_claim_to_anyone_who_may_not_see_it(client_for):
    claim = make_lodged()
    draft = make_draft(claim.event)
    conflicted, admin = make_user(Role.SECRETARIAT), make_user(Role.ADMINISTRATOR)
    Membership.objects.create(user=conflicted, party=draft.party, role="preparer")

    def shown(reader, words=""):
        rows = client_for(reader).get(reverse("console:audit"), {"q": words}).context["rows"]
        return [(entry.action, subject) for entry, subject in rows if "claim" in entry.subject_type]

    signatory = signatory_of(claim.party)
    for words in ("", claim.reference.lower(), signatory.email, "claim"):
        assert shown(a_secretary(), words) == [("claim.lodged", claim)]
        assert shown(conflicted, words) == shown(admin, words) == []
    assert shown(a_secretary(), draft.reference) == []


def test_the_audit_page_takes_no_more_queries_for_more_entries(client_for):
    event = make_lodged().event
    client = client_for(a_secretary())
    url = reverse("console:audit", query={"q": "claim"})
    assert_queries_do_not_grow(client, url, lambda: make_lodged(event))


def test_the_secretariat_finds_a_claims_history_and_exports_its_file(browse):
    claim, page = make_lodged(), browse(a_secretary())
    page.goto("/console/")
    follow(page, "Audit")
    assert_accessible(page)
    page.get_by_label("Search").fill(claim.reference)
    press(page, "Search")
    assert "records/claim.json" in members_of(download_link(page, "Export the whole file"))
