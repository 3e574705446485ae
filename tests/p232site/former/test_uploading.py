"""Upload pages written against a release, and work that a release left waiting."""

from importlib import import_module

import pytest
from django.urls import path, reverse
from django.utils import timezone

from p232site.accounts.models import Role
from p232site.core.forms import DateField
from p232site.files.actions.storage import store_file
from p232site.files.models import BackgroundRequest
from p232site.former.uploading import TableUploadView
from p232site.jobs.models import Job
from p232site.market.forms import TableForm
from pricing.imbalance.documents.exclusions import read_exclusions
from pricing.imbalance.models import Exclusion
from tests.support import claims
from tests.support.jobs import run_jobs
from tests.support.people import make_user
from tests.support.uploads import check_file, confirmation

pytestmark = [pytest.mark.django_db, pytest.mark.filterwarnings("ignore:.* has moved to ")]

FILE = b"Day,From,To,Why\n9/6/2024,,,Storm\n"


class DatedForm(TableForm):
    day = DateField()


class OldPage(TableUploadView[DatedForm, list]):
    form_class = DatedForm

    def read(self, document, data):
        return read_exclusions(document)

    def effects(self, content, data):
        return [f"{len(content)} from {data['file'].name}, for {data['day']:%B}."]

    def load(self, content, data):
        Exclusion.objects.bulk_create(content)
        return "/done/"


urlpatterns = [path("old/", OldPage.as_view()), *import_module("p232site.urls").urlpatterns]


@pytest.mark.urls(__name__)
def test_a_page_with_read_effects_and_load_still_checks_then_loads(client_for):
    client = client_for(make_user(Role.SECRETARIAT))
    check = check_file(client, "/old/", FILE, day="27/3/2026")
    assert "1 from table.csv, for March." in check.text
    assert not Exclusion.objects.exists()
    assert client.post("/old/", confirmation(check)).url == "/done/"
    assert Exclusion.objects.get().reason == "Storm"


def left_waiting(owner, address, function, arguments, **others):
    """Queue a request as release 1.0 did, and return the address of its progress page."""
    now = timezone.now()
    work = BackgroundRequest.objects.create(
        owner=owner, address=address, function=function, arguments=arguments, asked_at=now, **others
    )
    job = "p232site.files.actions.errands.run_errand"
    Job.objects.create(function=job, arguments=[str(work.pk)], created_at=now, due_at=now)
    return f"{address}?errand={work.pk}"


def test_an_upload_left_waiting_ends_with_a_message_and_keeps_its_file(client_for):
    user, file = make_user(Role.SECRETARIAT), store_file(FILE, name="a.csv", now=timezone.now())
    address, typed = reverse("console:exclusions_upload"), {"typed": "", "field": "file"}
    progress = left_waiting(user, address, "p232site.files.views.replay.replay", typed, file=file)
    run_jobs()
    assert "a.csv was not loaded. Send it again." in client_for(user).get(progress).text
    with BackgroundRequest.objects.get().file.open() as kept:
        assert (kept.read(), Exclusion.objects.count()) == (FILE, 0)


def test_a_download_left_waiting_is_made(client_for):
    claim = claims.make_draft()
    maker = "claims.schedules.documents.workbook.workbook_file"
    progress = left_waiting(
        claim.created_by,
        reverse("schedules:workbook", args=[claim, "xlsx"]),
        "p232site.files.views.errands.make_file",
        {"maker": maker, "keys": [str(claim.schedule.pk)], "name": "a.xlsx"},
        version=claim.schedule.digest,
    )
    run_jobs()
    assert client_for(claim.created_by).get(f"{progress}&download").getvalue().startswith(b"PK")
