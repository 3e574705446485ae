import hashlib
import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from io import BytesIO

import pytest
import time_machine
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from claims.actions.drafts import EditConflict, save_statement, start_claim
from claims.actions.evidence import remove_evidence
from claims.actions.lifecycle import reopen_claim
from claims.actions.lodging import lodge_claim
from claims.actions.receipts import write_receipt
from p232site.audit.queries import entries_about
from p232site.core.errors import Refused
from tests.support.claims import (
    attach,
    decide,
    lodge,
    make_draft,
    make_lodged,
    priced_shutdown,
    secretary,
    signatory_of,
)
from tests.support.events import instruct, make_shutdown
from tests.support.pdf import pdf_text
from tests.support.people import PASSWORD, make_party, make_preparer, make_unit
from tests.support.schedules import fill_schedule

pytestmark = pytest.mark.django_db

STORM = datetime(2025, 1, 24, 16, 52, tzinfo=UTC)
CLOSE = datetime(2025, 2, 22, tzinfo=UTC)


def start(event, party, by=None):
    by = by or signatory_of(party)
    return start_claim(event_id=event.pk, party_id=party.pk, by=by, now=timezone.now())


def open_check_page(client, claim):
    url = reverse("claims:check", args=[claim.reference])
    seen = client.get(url).context["form"].initial["seen"]
    return url, {"seen": seen, "declared": "on", "password": PASSWORD}


def test_colleagues_share_one_draft_and_an_uninstructed_party_cannot_start():
    party = make_party()
    event = make_shutdown(make_unit(party))
    claim = start(event, party)
    assert re.fullmatch(rf"BS-{event.first_day.year}-[0-9A-Z]{{6}}", claim.reference)
    assert start(event, party, make_preparer(party)) == claim
    with pytest.raises(Refused, match="instructed BM Unit"):
        start(event, make_party())


def test_an_empty_draft_is_refused_with_everything_that_it_lacks():
    party = make_party()
    with pytest.raises(Refused) as refusal:
        lodge(start(make_shutdown(make_unit(party)), party))
    assert len(refusal.value.problems) == 3


def test_a_stale_save_is_refused_but_another_part_is_not_in_its_way():
    claim = make_draft()
    colleague, now = make_preparer(claim.party, name="Sam Example"), timezone.now()
    seen = {"claim_id": claim.pk, "revision": claim.revision_of("statement"), "now": now}
    attach(claim, "log.txt", b"Plant log")
    save_statement(statement="Sam's words", by=colleague, **seen)
    with pytest.raises(EditConflict, match="Sam Example saved this"):
        save_statement(statement="Mine", by=signatory_of(claim.party), **seen)
    claim.refresh_from_db()
    assert claim.statement == "Sam's words"


def test_lodging_happens_once_and_freezes_the_claim():
    draft = make_draft()
    with pytest.raises(PermissionDenied):
        lodge_claim(claim_id=draft.pk, by=make_preparer(draft.party), now=timezone.now())
    claim = lodge(draft)
    assert claim.amount_claimed == 4 * (Decimal(1000) - 10 * 60)
    assert lodge(draft).lodged_at == claim.lodged_at
    assert entries_about(claim).filter(action="claim.lodged").count() == 1
    who = {"by": claim.signed_by, "now": timezone.now()}
    for attempt in [
        lambda: save_statement(claim_id=claim.pk, statement="More", **who),
        lambda: fill_schedule(claim, fuel="2000", **who),
        lambda: attach(claim, "late.txt", b"Late"),
        lambda: remove_evidence(claim_id=claim.pk, evidence_id=claim.evidence.get().pk, **who),
    ]:
        with pytest.raises(Refused, match="has been lodged"):
            attempt()


def test_a_claim_is_lodged_only_between_the_end_of_the_event_and_of_the_deadline():
    claim = make_draft(priced_shutdown(began_at=STORM))
    with pytest.raises(Refused, match="once the event has ended"):
        lodge(claim, now=claim.event.ends_at - timedelta(seconds=1))
    with pytest.raises(Refused, match="end of 21 February 2025"):
        lodge(claim, now=CLOSE)
    assert lodge(claim, now=CLOSE - timedelta(microseconds=1)).state == "lodged"


def test_a_signature_is_timed_by_its_arrival(client_for):
    claim = make_draft(priced_shutdown(began_at=STORM))
    arrival = CLOSE - timedelta(seconds=1)
    with time_machine.travel(CLOSE + timedelta(seconds=30)):
        client = client_for(signatory_of(claim.party))
        url, form = open_check_page(client, claim)
        client.post(url, form, **{"p232.arrived_at": arrival})
    claim.refresh_from_db()
    assert claim.lodged_at == arrival


def test_a_replacement_cannot_be_lodged_once_the_first_claim_is_reopened():
    first = make_lodged()
    decide(first, None)
    replacement = make_draft(first.event, first.party)
    reopen_claim(claim_id=first.pk, by=secretary(), now=timezone.now())
    with pytest.raises(Refused, match="one live claim"):
        lodge(replacement)


def test_a_unit_instructed_since_the_schedule_was_saved_stops_lodging():
    claim = make_draft()
    instruct(claim.event, make_unit(claim.party, "T_LATE-1"))
    with pytest.raises(Refused, match="T_LATE-1"):
        lodge(claim)


def test_the_signature_covers_exactly_what_was_seen(client_for):
    claim = make_draft()
    by = signatory_of(claim.party)
    client = client_for(by)
    url, form = open_check_page(client, claim)
    assert b"not your password" in client.post(url, form | {"password": "guess"}).content

    # The same total from different figures.
    fill_schedule(claim, by=by, now=timezone.now(), fuel="1600", volume_mwh="20")
    refused = client.post(url, form)
    assert b"changed after you opened this page" in refused.content
    claim.refresh_from_db()
    assert claim.is_draft

    seen = refused.context["form"]["seen"].value()
    for _ in range(2):
        response = client.post(url, form | {"seen": seen})
        assert response.url == reverse("claims:confirmation", args=[claim.reference])
    claim.refresh_from_db()
    assert claim.signature == seen != form["seen"]


def test_the_receipt_carries_the_time_the_content_and_the_hashes():
    claim = make_lodged(priced_shutdown(began_at=STORM), now=CLOSE - timedelta(seconds=1))
    write_receipt(claim.pk)
    claim.refresh_from_db()
    receipt = claim.receipt
    write_receipt(claim.pk)
    claim.refresh_from_db()
    assert claim.receipt == receipt

    with receipt.open() as file:
        pdf = file.read()
    text = pdf_text(pdf)
    for expected in ["21 February 2025 at 23:59:59 GMT", "£1,600.00", claim.statement]:
        assert expected in text
    assert hashlib.sha256(b"Fuel invoice").hexdigest() in text
    attachments = PdfReader(BytesIO(pdf)).attachments
    assert hashlib.sha256(attachments[f"{claim}-signed.json"][0]).hexdigest() == claim.signature
    assert attachments[f"{claim}-schedule.csv"][0].count(b"\n") == 5
