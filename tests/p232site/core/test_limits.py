"""One person cannot stall the rest."""

from datetime import timedelta
from decimal import Decimal
from io import BytesIO
from uuid import uuid4

import pytest
import xlsxwriter
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from claims.actions.appeals import make_appeal
from claims.actions.messages import write_to_secretariat
from claims.actions.receipts import write_receipt
from claims.actions.requests import answer_request, ask
from claims.queries.threads import Thread
from p232site.accounts.models import Role
from p232site.audit.models import Entry
from p232site.core import public_work
from p232site.core.errors import Refused
from p232site.files.actions.storage import store_file
from p232site.files.models import StoredFile
from p232site.jobs.actions import queue
from p232site.jobs.models import Job
from p232site.jobs.worker import runner
from p232site.operations.queries import verify
from tests.support import claims
from tests.support.api import api_client, make_token
from tests.support.jobs import owe_mail, run_jobs
from tests.support.pdf import pdf_text
from tests.support.people import make_party, make_user

pytestmark = pytest.mark.django_db
CALCULATOR = "/calculators/disconnection/"


@pytest.fixture(autouse=True)
def one_minute(time_machine):
    time_machine.move_to(timezone.now(), tick=False)


def test_a_visitor_is_refused_at_once_while_another_is_served(client):
    assert public_work.share.take() == 0
    try:
        page = client.post(CALCULATOR)
    finally:
        public_work.share.give_back()
    assert (page.status_code, page["Retry-After"]) == (429, "2")
    assert client.post(CALCULATOR).status_code == 200


def test_visitors_get_only_their_share_of_the_time(settings, monkeypatch):
    settings.P232_PUBLIC_PERCENT, clock, served = 20, [0.0], 0
    monkeypatch.setattr(public_work.time, "monotonic", lambda: clock[0])
    share = public_work.Share()
    for _ in range(1000):
        is_served = share.take() == 0
        clock[0] += 1
        if is_served:
            served += 1
            share.give_back()
    assert 200 <= served <= 205


def test_one_address_has_a_rate_limit(client, settings):
    settings.P232_PUBLIC_CALLS = 2
    assert [client.post(CALCULATOR).status_code for _ in range(2)] == [200, 200]
    assert "2 results a minute" in client.post(CALCULATOR).text
    assert client.post(CALCULATOR, REMOTE_ADDR="127.0.0.2").status_code == 200


@pytest.mark.parametrize(
    "addresses", [("192.0.2.1:4001", "192.0.2.1:4002"), ("2001:db8::1", "2001:db8::2")]
)
def test_another_port_or_address_in_the_same_network_is_the_same_sender(
    client, settings, addresses
):
    settings.P232_PUBLIC_CALLS = 1
    assert [client.post(CALCULATOR, REMOTE_ADDR=at).status_code for at in addresses] == [200, 429]


def test_a_long_estimate_attaches_its_lines(client):
    figures = {"mechanism": "unplanned", "transmission_entry": "100", "no_volume_price": "50"}
    figures |= {"own_tariff": "4100", "average_tariff": "4000"}
    figures |= {"start": "1/1/2025 00:00", "end": "3/4/2025 00:00", "download": "pdf"}
    assert "are attached to this PDF" in pdf_text(client.post(CALCULATOR, figures).content)


def test_a_strangers_workbook_may_not_sprawl(client):
    with xlsxwriter.Workbook(content := BytesIO()) as book:
        sheet = book.add_worksheet()
        for step in range(60):
            sheet.write(step * 1000, step * 20, 1)
    file = SimpleUploadedFile("stack.xlsx", content.getvalue())
    assert "250,000 cells" in client.post("/calculators/demand-control/", {"stack": file}).text


def test_a_token_has_a_rate_limit(settings):
    settings.P232_TOKEN_CALLS = 1
    api = api_client(make_token(make_party()))
    first, second = api.get("/api/v1/party"), api.get("/api/v1/party")
    assert (first.status_code, second.status_code) == (200, 429)
    assert second.json()["code"] == "too_many_calls"


def upload(client, claim, count=1):
    files = [SimpleUploadedFile(f"{n}.txt", b"Invoice %d" % n) for n in range(count)]
    return client.post(reverse("claims:evidence", args=[claim]), {"uploads": files})


def test_each_limit_on_files_is_named_and_a_refused_upload_is_not_kept(client_for, settings):
    draft = claims.make_draft()
    own = client_for(draft.created_by)
    settings.P232_CLAIM_FILES = 2
    assert "A claim may have 2 files" in upload(own, draft, 2).text
    run_jobs()
    removed = Entry.objects.filter(action="file.removed").values_list("subject_id", flat=True)
    keys = [key.replace("-", "") for key in removed]
    assert [default_storage.exists(f"{key[:2]}/{key}") for key in keys] == [False, False]
    assert (StoredFile.objects.count(), verify().problems) == (1, [])

    assert "Send up to 100 files at a time" in upload(own, draft, 101).text
    settings.P232_PARTY_GB = 0
    assert "One Party may keep 0 GB" in upload(own, draft).text
    page = own.post(reverse("claims:statement", args=[draft]), {"statement": "x" * 3_000_000})
    assert "A form may hold 2.5 MB" in page.text


def test_files_sent_with_messages_count_towards_a_claims_limit(settings):
    def send(thread, count, days=0):
        now = timezone.now() + timedelta(days=days)
        files = [store_file(uuid4().bytes, name="more.txt", now=now) for _ in range(count)]
        by = claim.signed_by
        return write_to_secretariat(thread=thread, text="More.", files=files, by=by, now=now)

    claim, settings.P232_CLAIM_FILES = claims.make_lodged(), 3
    on_claim, on_event = Thread.on(claim), Thread(claim.event, claim.party)
    with pytest.raises(Refused, match="A claim may have 3 files"):
        send(on_claim, 3)
    send(on_claim, 1)
    assert send(on_claim, 1, days=60).admission == "waiting"
    with pytest.raises(Refused, match="A claim may have 3 files"):
        send(on_claim, 1, days=60)
    send(on_claim, 0)
    assert (claim.evidence.count(), claim.messages.count()) == (2, 3)

    send(on_event, 3)
    with pytest.raises(Refused, match="may have 3 files"):
        send(on_event, 1)


def test_files_on_answers_and_appeals_count_too_but_only_the_partys_own(settings):
    def files(count):
        return [store_file(uuid4().bytes, name="more.txt", now=now) for _ in range(count)]

    def answer(count, addressee="party", by=None):
        asked = {"question": uuid4().hex, "due_on": now.date() + timedelta(days=9)}
        request = ask(claim_id=claim.pk, addressee=addressee, by=secretary, now=now, **asked)
        sent = {"answer": "Here.", "files": files(count), "by": by or claim.signed_by}
        answer_request(request_id=request.pk, now=now, **sent)

    def appeal(count):
        sent = {"grounds": "More.", "amount_sought": Decimal(1), "files": files(count)}
        make_appeal(claim_id=claim.pk, by=claim.signed_by, now=now, **sent)

    claim, settings.P232_CLAIM_FILES = claims.make_lodged(), 3
    secretary, now = claims.secretary(), timezone.now()
    answer(1)
    with pytest.raises(Refused, match="A claim may have 3 files"):
        answer(2)
    answer(4, "system_operator", make_user(Role.SYSTEM_OPERATOR))
    claims.decide(claim, "1")
    with pytest.raises(Refused, match="A claim may have 3 files"):
        appeal(2)
    appeal(1)
    message = {"thread": Thread.on(claim), "text": "More.", "by": claim.signed_by, "now": now}
    with pytest.raises(Refused, match="A claim may have 3 files"):
        write_to_secretariat(files=files(1), **message)
    assert (claim.requests.exclude(answered_at=None).count(), claim.appeals.count()) == (2, 1)


def test_receipts_stand_back_while_people_are_signing():
    now = timezone.now()
    for number in range(runner.RUSH_SIZE):
        queue.enqueue(write_receipt, number, priority=Job.Priority.LOW)
    mail = owe_mail()
    assert list(runner.due_jobs(now)) == [mail]
    assert runner.due_jobs(now + timedelta(seconds=6)).count() == runner.RUSH_SIZE + 1
