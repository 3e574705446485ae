from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from claims.models import Claim
from claims.queries.deadlines import Deadlines, deadline_for_all
from committee.outreach.models import PaperClaim
from p232site.core.errors import Refused
from p232site.core.london import LONDON, end_of_day
from p232site.files.tables import csv_bytes
from p232site.jobs.models import Mail
from tests.support import casework, claims, events, payments
from tests.support.browser import assert_accessible
from tests.support.jobs import run_jobs
from tests.support.outreach import confirm_paper as confirm
from tests.support.outreach import record_paper
from tests.support.pdf import pdf_text
from tests.support.people import make_party, make_unit

pytestmark = pytest.mark.django_db


@pytest.fixture
def party():
    return make_party()


@pytest.fixture
def event(party):
    return claims.priced_shutdown(make_unit(party))


def record(client, event, party, **data):
    received = claims.soon_after(event).astimezone(LONDON) - timedelta(minutes=1)
    data |= {"party": party.code, "signatory": "Pat Example", "email": "pat@example.org"}
    data |= {"received_at": f"{received:%d/%m/%Y %H:%M %Z}", "statement": "See the scan."}
    data["scan"] = SimpleUploadedFile("scan.txt", b"A scan")
    return client.post(reverse("console:paper_new", args=[event.pk]), data, follow=True)


def test_a_paper_claim_is_lodged_as_received_and_the_party_is_told(event, party):
    paper = record_paper(event, party)
    assert not Claim.objects.exists()
    claim = confirm(paper, now=timezone.now() + timedelta(days=90))
    run_jobs()
    claim.refresh_from_db()
    assert (claim.lodged_at, claim.amount_claimed) == (paper.received_at, Decimal(1600))
    assert claim.evidence.get().file == paper.scan
    assert claim.reference in Mail.objects.get(recipient="pat@example.org").subject
    with claim.receipt.open() as receipt:
        assert "Pat Example (on paper)" in pdf_text(receipt.read())
    assert casework.determine(claim).outcome.award == 1600


def test_the_check_takes_a_second_person_who_reads_the_same_figures(event, party):
    paper = record_paper(event, party)
    with pytest.raises(Refused, match="a colleague must check it"):
        confirm(paper, by=payments.preparer())
    with pytest.raises(Refused, match="recorded another total"):
        confirm(paper, total=Decimal(40000))
    with pytest.raises(Refused, match="recorded another time of receipt"):
        confirm(paper, received_at=paper.received_at - timedelta(days=1))
    confirm(paper)
    with pytest.raises(Refused, match="checked already"):
        confirm(paper)


def test_a_late_claim_is_refused(party):
    event = events.make_shutdown(make_unit(party), began_at=events.days_ago(90))
    closes = end_of_day(deadline_for_all(event, Deadlines()))
    with pytest.raises(Refused, match="came after its deadline"):
        record_paper(event, party, received_at=closes + timedelta(minutes=1))
    assert confirm(record_paper(event, party, received_at=closes - timedelta(minutes=1))).stands


def test_a_claim_lodged_online_meanwhile_stops_it(event, party):
    draft = claims.make_draft(event, party)
    paper = record_paper(event, party)
    claims.lodge(draft)
    with pytest.raises(Refused, match=f"{draft} is already lodged"):
        confirm(paper)


def test_a_mistyped_figure_is_caught_by_the_total(event, party, client_for):
    unit, period = party.bm_units.get().code, event.instructions.get().qualifying_periods()[0]
    headings = ["BM Unit", "Settlement Date", "Settlement Period", "Fuel", "Volume (MWh)"]

    def send(fuel):
        file = SimpleUploadedFile("s.csv", csv_bytes(headings, [[unit, *period, fuel, 10]]))
        return record(client_for(payments.preparer()), event, party, total="1,250", schedule=file)

    assert "The figures come to £1,520.00, but the total given is £1,250.00" in send(1520).text
    assert "It is recorded." in send(1250).text


def test_a_fuel_security_claim_can_come_on_paper(transactional_db, party, client_for, browse):
    direction = events.make_fuel_security(make_unit(party))
    figures = {"direction": direction.pk, "stage": "final", "fuel_security_period": "900"}
    record(client_for(payments.preparer()), direction.event, party, total="900", **figures)
    paper = PaperClaim.objects.get()
    page = browse(payments.approver())
    for url in (reverse("console:paper_new", args=[paper.event_id]), paper.get_absolute_url()):
        page.goto(url)
        assert_accessible(page)
    assert casework.determine(confirm(paper)).outcome.award == 900


def test_the_form_takes_an_amendment_with_its_directors_statement(party, client_for):
    direction = events.make_fuel_security(make_unit(party))
    first = claims.make_fuel_claim(direction, now=events.days_ago(1))
    figures = {"direction": direction.pk, "stage": "final", "fuel_security_period": "900"}
    figures |= {"total": "900", "amends": first.reference.lower(), "director": "Dee Example"}

    def send(**more):
        return record(client_for(payments.preparer()), first.event, party, **figures | more).text

    assert "Give both the directors and their total" in send()
    assert "No claim FS-1 has been lodged" in send(amends="fs-1")
    assert "It is recorded." in send(director_amount="900")
    second = confirm(PaperClaim.objects.get())
    assert (second.amends, second.director_amount, second.amount_claimed) == (first, 900, 900)
