import csv
import hashlib
from datetime import timedelta
from decimal import Decimal
from io import BytesIO

import pytest
from django.utils import timezone
from pypdf import PdfReader

from claims.actions.lifecycle import reopen_claim
from claims.models import Outcome
from committee.decisions.actions.notices import issue_notice
from committee.decisions.apps import check_seal
from p232site.files.documents.sealing import SealUnavailable
from tests.support.casework import REASONS, adjust, assess, determine, rule_invalid
from tests.support.claims import make_fuel_claim, make_lodged, signatory_of
from tests.support.committee import a_secretary, members_of
from tests.support.events import make_fuel_security
from tests.support.jobs import run_jobs
from tests.support.pdf import pdf_text
from tests.support.people import make_party, make_unit
from tests.support.seals import seal_holds, write_certificate

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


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


def test_a_fuel_security_notice_shows_the_earlier_award_that_comes_off():
    direction = make_fuel_security(make_unit(make_party()))
    during = direction.event.starts_at + timedelta(days=2)
    interim = make_fuel_claim(direction, stage="interim", fuel="400", now=during)
    final = make_fuel_claim(direction, fuel="1000", insurance="50")
    assert "must be decided first" in assess(final).obstacles[0]
    determine(interim, fuel="300")
    adjust(final, "insurance", reason="<b>Cover</b> was already in place.")
    text = pdf_text(notice_of(determine(final)))
    for expected in [
        "£600.00 You claimed £1,050.00",
        "Exceptional Costs to date £1,050.00 £900.00 −£150.00",
        f"Found on {interim}. Fuel: adjusted to £300.00.",
        "Less earlier awards under this direction £300.00",
        "Insurance: refused. <b>Cover</b> was already in place.",
    ]:
        assert expected in text


def test_a_notice_is_sealed_if_there_is_a_certificate_and_waits_if_it_cannot_be(settings, tmp_path):
    certificate = write_certificate(tmp_path / "seal.p12", passphrase=b"secret")
    settings.P232_SEAL_CERTIFICATE = str(tmp_path / "seal.p12")
    settings.P232_SEAL_PASSPHRASE = "wrong"
    decision = determine(make_lodged(), fuel="100")
    assert "does not open it" in check_seal()[0].msg
    with pytest.raises(SealUnavailable):
        issue_notice(decision.pk)
    assert not Outcome.objects.issued().exists()

    settings.P232_SEAL_PASSPHRASE = "secret"
    assert check_seal() == []
    content = notice_of(decision)
    assert hashlib.sha256(content).hexdigest() == decision.outcome.notice.sha256
    assert seal_holds(content, certificate)
    assert not seal_holds(content.replace(b"%PDF-1.7", b"%PDF-1.6", 1), certificate)
    assert list(PdfReader(BytesIO(content)).attachments) == ["schedule.csv"]
    text = pdf_text(content)
    assert "Award, which is never below zero £0.00" in text
    assert "Nothing is payable" in text
