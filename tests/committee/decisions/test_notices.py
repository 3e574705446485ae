import csv
import hashlib
from decimal import Decimal
from io import BytesIO

import pytest
from django.utils import timezone
from pypdf import PdfReader

from claims.actions.lifecycle import reopen_claim
from committee.decisions.notices import issue_notice
from tests.support.casework import REASONS, determine, rule_invalid
from tests.support.claims import make_lodged, signatory_of
from tests.support.committee import a_secretary, members_of
from tests.support.jobs import run_jobs
from tests.support.pdf import pdf_text

pytestmark = pytest.mark.django_db


def notice_of(decision):
    issue_notice(decision.pk)
    decision.outcome.refresh_from_db()
    with decision.outcome.notice.open() as file:
        return file.read()


def test_the_worker_makes_one_archival_notice_and_then_mails_the_party(mailoutbox):
    claim = make_lodged()
    decision = determine(claim, fuel="3000")
    assert decision.outcome.notice is None
    run_jobs()
    decision.outcome.refresh_from_db()
    first_hash = decision.outcome.notice.sha256
    content = notice_of(decision)
    assert hashlib.sha256(content).hexdigest() == first_hash

    text = pdf_text(content)
    for expected in [
        f"Notice {claim}/1",
        "£600.00 You claimed £1,600.00",
        "Fuel £4,000.00 £3,000.00 −£1,000.00",
        "Fuel: adjusted to £3,000.00. The invoices support no more than this.",
        "Initial Settlement (SF)",
        "appeal to the BSC Panel",
        REASONS,
    ]:
        assert expected in text
    assert not any(member.name in text for member in members_of(claim.referrals.get().committee))

    pdf = PdfReader(BytesIO(content))
    assert pdf.root_object["/MarkInfo"]["/Marked"]
    assert b'pdfaid:part="3"' in pdf.root_object["/Metadata"].get_data()
    ((schedule,),) = pdf.attachments.values()
    lines = list(csv.DictReader(schedule.decode().splitlines()))
    assert (len(lines), sum(Decimal(line["net"]) for line in lines)) == (4, 600)

    (mail,) = [each for each in mailoutbox if "notice" in each.subject.lower()]
    assert mail.to == [signatory_of(claim.party).email]
    assert "£" not in mail.body


def test_a_reopened_claim_gets_a_new_notice_that_names_the_one_it_replaces():
    claim = make_lodged()
    ruling = rule_invalid(claim, "No meter readings were given.")
    first = notice_of(ruling)
    assert "Notice of invalidity" in pdf_text(first)
    assert "No meter readings were given." in pdf_text(first)

    reopen_claim(claim_id=claim.pk, by=a_secretary(), now=timezone.now())
    text = pdf_text(notice_of(determine(claim)))
    assert f"Notice {claim}/2" in text
    assert f"This notice replaces notice {claim}/1" in text
    assert notice_of(ruling) == first
