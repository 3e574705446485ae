"""Long work goes to the worker, behind the gate of the page that asked for it."""

from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from claims.models import Claim
from claims.schedules.documents import workbook
from claims.schedules.queries.stored_lines import read_lines
from committee.dossier import views as dossier
from committee.sittings.views import reading
from p232site.files.tables import csv_bytes
from p232site.files.views import uploads
from tests.support import casework, claims, sittings
from tests.support.browser import assert_accessible, download
from tests.support.committee import a_secretary, make_committee, members_of, recuse
from tests.support.jobs import run_jobs
from tests.support.pdf import pdf_text
from tests.support.uploads import confirmation

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


@pytest.fixture(autouse=True)
def everything_is_long(monkeypatch):
    monkeypatch.setattr(reading, "LONG_PACK", 0)
    monkeypatch.setattr(workbook, "LONG_LINES", 0)
    monkeypatch.setattr(dossier, "LONG_DOSSIER_BYTES", 0)
    monkeypatch.setattr(uploads, "LARGE_BYTES", 0)


@pytest.fixture
def sitting():
    event, committee = claims.priced_shutdown(), make_committee()
    lodged = [claims.make_lodged(event) for _ in range(2)]
    for claim in lodged:
        casework.refer(claim, committee)
    return sittings.make_sitting(committee, *lodged)


def made(client, url):
    progress = client.get(url)["Location"]
    assert client.get(progress).status_code == 202
    run_jobs()
    return f"{progress}&download"


def test_a_pack_is_made_by_a_real_worker(sitting, worker, browse):
    page = browse(a_secretary())
    page.goto(reverse("console:pack", args=[sitting.pk]))
    page.get_by_text("Your file is ready").wait_for(timeout=120_000)
    assert_accessible(page)
    assert "Pack for the session" in pdf_text(download(page, "Download it"))


def test_a_pack_is_not_handed_over_after_a_conflict_or_to_anyone_else(sitting, client_for):
    member, colleague = members_of(sitting.committee)[:2]
    own, party = client_for(member), sitting.items.first().party
    url = made(own, reverse("console:pack", args=[sitting.pk]))
    assert party.name in pdf_text(own.get(url).getvalue())
    assert client_for(colleague).get(url).status_code == 302
    recuse(member, party)
    assert party.name not in pdf_text(own.get(made(own, url)).getvalue())


def test_one_long_statement_adds_little_to_a_pack(sitting, client_for):
    Claim.objects.update(statement="a\n" * 10_000)
    clerk = client_for(a_secretary())
    pack = clerk.get(made(clerk, reverse("console:pack", args=[sitting.pk]))).getvalue()
    assert len(PdfReader(BytesIO(pack)).pages) <= 7
    assert "The rest is in the console" in pdf_text(pack)


def test_workbooks_and_dossiers_are_made_by_the_worker(client_for):
    claim, clerk = claims.make_lodged(), client_for(a_secretary())
    for client, url in [
        (client_for(claim.signed_by), reverse("schedules:workbook", args=[claim, "xlsx"])),
        (clerk, reverse("console:claim_schedule_download", args=[claim, "claimed", "xlsx"])),
        (clerk, reverse("console:claim_whole_file", args=[claim])),
    ]:
        assert ZipFile(BytesIO(client.get(made(client, url)).getvalue())).testzip() is None


def test_a_large_upload_is_checked_and_loaded_by_the_worker(client_for):
    draft = claims.make_draft()
    own, url = client_for(draft.created_by), reverse("schedules:upload", args=[draft])
    cache.set("heartbeat:worker", timezone.now())

    def by_worker(data):
        progress = own.post(url, data)["Location"]
        assert own.get(progress).status_code == 202
        run_jobs()
        return own.get(progress, follow=True)

    def file(fuel):
        headings = ["BM Unit", "Settlement Date", "Settlement Period", "Fuel"]
        rows = [[*line[:3], fuel] for line in read_lines(draft.schedule)]
        form = {"revision": draft.revision_of("schedule")}
        return form | {"file": SimpleUploadedFile("s.csv", csv_bytes(headings, rows))}

    assert "row 2" in by_worker(file("much")).text
    by_worker(confirmation(by_worker(file(2000))))
    draft.schedule.refresh_from_db()
    assert draft.schedule.fuel == 8000
