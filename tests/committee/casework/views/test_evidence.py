import re
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from committee.casework.queries.evidence import exhibits_of, judged_files
from committee.casework.tasks import sweep_previews
from p232site.audit.models import Entry
from p232site.files.actions.storage import store_file
from p232site.files.models import Preview, Scan, StoredFile
from p232site.jobs.models import Job
from tests.support import casework, claims
from tests.support.browser import assert_accessible, follow, press
from tests.support.committee import recuse
from tests.support.database import built_once
from tests.support.jobs import run_jobs
from tests.support.previews import pdf
from tests.support.queries import assert_queries_do_not_grow

INVOICE = pdf(
    "Example Gas Ltd\nOrder 14,000.00", "Gas, 12 to 14 March\nTotal due  4 000,00", "Terms"
)


def make_previews():
    Job.objects.all().delete()  # rendering the receipts would take longer than the rest
    sweep_previews()
    run_jobs()


def claim_with_files():
    """Under review, with £4,000 of fuel and £400 of standby."""
    claim = claims.make_draft(fuel="1000", standby="100")
    claims.attach(claim, "gas.pdf", INVOICE, supports={"fuel": Decimal(4000)})
    claims.attach(claim, "scan.pdf", pdf(""), supports={"standby": Decimal(100)})
    claims.attach(claim, "hours.csv", "Item,Cost\n<b>Café</b>,400.0".encode())
    claims.attach(claim, "call.mp3", b"ID3")
    casework.refer(claim := claims.lodge(claim))
    claims.answer_with_file(casework.ask(claim))
    make_previews()
    return claim


@pytest.fixture
@built_once
def claim(db):
    return claim_with_files()


@pytest.fixture
def member(claim, client_for):
    return client_for(casework.a_member(claim))


def address(claim, name=None, **query):
    if name:
        query["file"] = StoredFile.objects.get(name=name).pk
    return reverse("console:claim", args=[claim.reference], query={"part": "evidence"} | query)


def image_of(claim, name, number):
    key = StoredFile.objects.get(name=name).pk
    return reverse("console:claim_page_image", args=[claim.reference, key, number])


def test_the_sweep_queues_one_low_job_for_lodged_claims_files_and_none_for_a_draft(claim):
    assert Preview.objects.count() == 6
    Job.objects.all().delete()
    draft = claims.make_draft()
    sweep_previews()
    assert not Job.objects.filter(function__endswith="preview_files").exists()
    claims.lodge(draft)
    sweep_previews()
    sweep_previews()
    assert Job.objects.get(function__endswith="preview_files").priority == Job.Priority.LOW


def test_documents_that_join_the_evidence_and_an_appeals_files_are_previewed_too(claim):
    sent = claims.write_with_file(claim).files.get()
    claims.decide(claim, "100")
    new = store_file(b"Corrected", name="corrected.txt", now=timezone.now())
    claims.appeal(claim).files.add(new)
    make_previews()
    exhibits = exhibits_of(claim)
    assert (exhibits[sent.pk].page_count, exhibits[new.pk].page_count) == (1, 1)
    assert set(exhibits) == set(judged_files().values_list("pk", flat=True))


def test_each_heading_links_to_the_page_that_has_its_amount(claim, member):
    page = member.get(address(claim)).text
    links = [each.replace("&amp;", "&") for each in re.findall(r'href="(.*?)#viewer">Go to', page)]
    fuel, standby = (member.get(address(claim).partition("?")[0] + link).text for link in links)
    assert "Page 2 of 3" in fuel
    assert "Total due <mark>4 000,00</mark>" in fuel
    assert "<td>&lt;b&gt;Café&lt;/b&gt;</td><td><mark>400.0</mark></td>" in standby
    assert "£100.00 (25%)" in page
    assert "£100.00, to be checked by eye" in page


def test_an_amount_is_not_called_missing_from_files_that_are_yet_to_be_read(claim, member):
    Preview.objects.all().delete()
    page = member.get(address(claim)).text
    assert page.count("Not found so far: ") == 2
    assert "Not found in the files" not in page


def test_a_search_opens_its_first_page_and_names_what_it_could_not_look_in(claim, member):
    page = member.get(address(claim, find=" march   TOTAL ")).text
    assert "is on 1 page; 2 files not fully searched" in page
    assert "Page 2 of 3" in page
    assert "It has no text to search, as with a scan." in page
    assert "is on 1 page" in member.get(address(claim, find="CAFÉ")).text
    for absent in ["(.*", "40", "14,000.001"]:
        assert "was not found" in member.get(address(claim, find=absent)).text


def test_a_page_image_is_audited_and_closed_to_whoever_may_not_have_the_file(claim, member):
    url = image_of(claim, "gas.pdf", 2)
    response = member.get(url)
    assert (response["Content-Type"], response.getvalue()[8:12]) == ("image/webp", b"WEBP")
    member.get(address(claim, "gas.pdf", page="99"))
    sha256 = StoredFile.objects.get(name="gas.pdf").sha256
    assert Entry.objects.get(action="claim.page_image_viewed").details["sha256"] == sha256
    assert Entry.objects.get(action="claim.file_previewed").details == {"sha256": sha256, "page": 3}
    assert member.get(image_of(claim, "hours.csv", 1)).status_code == 404

    StoredFile.objects.filter(name="gas.pdf").update(scan=Scan.INFECTED)
    assert member.get(url).status_code == 403
    page = member.get(address(claim, "gas.pdf", find="Example Gas")).text
    assert "The virus scanner has blocked it." in page
    assert "Ltd" not in page.partition('id="viewer"')[2]
    recuse(casework.a_member(claim), claim.party)
    assert member.get(image_of(claim, "scan.pdf", 1)).status_code == 404


def test_another_claims_file_is_neither_shown_nor_searched(claim, member):
    other = claims.make_lodged()
    casework.refer(other, casework.refer(claim))
    assert member.get(address(other, "gas.pdf")).status_code == 404
    assert member.get(image_of(other, "gas.pdf", 1)).status_code == 404
    page = member.get(address(other, find="4000")).text
    assert "was not found" in page
    assert "Its preview is still being made." in page


def test_a_file_that_cannot_be_shown_says_why_and_still_downloads(claim, member):
    assert "(.mp3) cannot be shown here. Download" in member.get(address(claim, "call.mp3")).text
    key = StoredFile.objects.get(name="call.mp3").pk
    assert member.get(reverse("console:claim_file", args=[claim, key])).getvalue() == b"ID3"


def test_the_page_takes_no_more_queries_for_more_files(claim, member):
    def add_file():
        file = store_file(b"More", name="more.txt", now=timezone.now())
        by, now = claim.created_by, timezone.now()
        claim.evidence.create(file=file, supports={"fuel": "1.00"}, added_by=by, added_at=now)

    assert_queries_do_not_grow(member, address(claim, find="4000"), add_file)


def test_a_member_reads_the_invoice_by_plain_links(transactional_db, browse):
    claim = claim_with_files()
    page = browse(casework.a_member(claim), width=1366)
    page.goto(address(claim))
    follow(page, "Go to this amount for Fuel")
    image = page.get_by_alt_text("Page 2 of gas.pdf")
    assert image.evaluate("image => image.decode().then(() => image.naturalWidth)") == 1400
    assert_accessible(page)
    follow(page, "Next file")
    page.get_by_text("This page has no text").wait_for()
    page.set_viewport_size({"width": 360, "height": 700})
    page.get_by_label("Find words or an amount").fill("£400")
    press(page, "Find")
    assert page.locator("td mark").inner_text() == "400.0"
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert_accessible(page)
