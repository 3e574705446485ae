"""Amending a claim, writing to the secretariat, and preparing the short forms."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from claims.actions.drafts import discard_draft, start_amendment
from claims.actions.fuel_security import remove_generator, save_generator
from claims.actions.messages import write_to_party, write_to_secretariat
from claims.models import Claim, FormReceipt, Message, PreparedForm
from claims.queries.exceptional_costs import directors_statement_problems
from claims.queries.threads import Thread
from committee.casework.actions.assessments import assessment_of
from committee.casework.actions.papers import admit_documents
from p232site.accounts.models import Role
from p232site.core.errors import Refused
from p232site.files.actions.storage import store_file
from p232site.jobs.models import Mail
from tests.support import casework, claims, committee
from tests.support.events import days_ago, make_fuel_security
from tests.support.jobs import run_jobs
from tests.support.pdf import pdf_text
from tests.support.people import PASSWORD, make_party, make_preparer, make_unit, make_user
from tests.support.schedules import fill_schedule

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


def acting(claim, now=None):
    return {
        "claim_id": claim.pk,
        "by": claims.signatory_of(claim.party),
        "now": now or timezone.now(),
    }


def state_of(claim):
    return Claim.objects.get(pk=claim.pk).state


def test_a_claim_stands_until_its_amendment_is_signed_and_findings_follow():
    first = claims.make_lodged()
    casework.refer(first, committee.make_committee())
    casework.adjust(first, "fuel", "3000")
    discard_draft(**acting(start_amendment(**acting(first))))
    draft = start_amendment(**acting(first))
    assert start_amendment(**acting(first)) == draft
    fill_schedule(draft, by=first.signed_by, now=timezone.now(), electricity="50")
    assert state_of(first) == "under_review"

    second = claims.lodge(draft)
    first.refresh_from_db()
    assert (first.state, first.replaced_by, second.position) == ("withdrawn", second, 2)
    assert (second.amount_claimed, assessment_of(second).schedule.fuel) == (1800, 3000)
    assert Claim.objects.live().get() == second


def test_an_amendment_that_is_late_or_overtaken_leaves_the_claim_standing():
    claim = claims.make_lodged()
    draft, late = start_amendment(**acting(claim)), timezone.now() + timedelta(days=60)
    with pytest.raises(Refused, match="is late"):
        claims.lodge(draft, now=late)
    with pytest.raises(Refused, match="ended with its deadline"):
        start_amendment(**acting(claim, late))
    claims.decide(claim, "100")
    with pytest.raises(Refused, match="can no longer be amended"):
        claims.lodge(draft)
    assert state_of(claim) == "determined"


def test_amending_keeps_anticipation_costs_that_were_claimed_in_time():
    direction = make_fuel_security(make_unit(make_party()), began_at=days_ago(70), days=30)
    first = claims.make_fuel_claim(direction, anticipation="500")
    draft = start_amendment(**acting(first))
    file = store_file(b"Signed", name="signed.txt", now=timezone.now())
    save_generator(director="Dee", amount=Decimal(1500), file=file, **acting(draft))
    assert claims.lodge(draft, now=timezone.now()).amount_claimed == 1500


def test_no_replacement_is_offered_once_the_deadline_has_gone(client_for):
    claim = claims.make_lodged(claims.priced_shutdown(began_at=days_ago(90)))
    client = client_for(claim.signed_by)
    assert "Amend" not in client.get(claim.get_absolute_url()).text
    claims.withdraw(claim)
    assert "replacement" not in client.get(claim.get_absolute_url()).text
    assert "replacement" not in Mail.objects.get(key__startswith="withdrawn").body


def test_several_generators_each_have_their_units_and_add_up(client_for):
    party = make_party()
    units = make_unit(party, "T_A-1"), make_unit(party, "T_B-1")
    draft = claims.make_fuel_draft(make_fuel_security(*units), party)

    def save(place, name, unit, amount, **more):
        details = {"name": name, "bm_units": [unit], "amount": Decimal(amount), **more}
        save_generator(place=place, director=f"Director of {name}", **details, **acting(draft))
        return " ".join(directors_statement_problems(draft))

    problems = save(2, "Beta Gen", "T_A-1", 400)
    assert all(words in problems for words in ("of Beta Gen", "give £1,400.00", "its name"))
    assert "more than one Generator" in save(1, "Alpha Gen", "T_A-1", 600)
    alpha, beta = (store_file(text, name="signed.txt", now=timezone.now()) for text in (b"A", b"B"))
    assert "was for £1,000.00" in save(2, "Beta Gen", "T_B-1", 400, file=beta)
    assert "same file is enclosed" in save(1, "Alpha Gen", "T_A-1", 600, file=beta)
    assert save(1, "Alpha Gen", "T_A-1", 600, file=alpha) == ""
    printed = client_for(draft.created_by).get(reverse("claims:statement_to_sign", args=[draft, 2]))
    assert all(words in pdf_text(printed.content) for words in ("Beta Gen", "T_B-1", "£400.00"))
    remove_generator(place=2, **acting(draft))
    assert (draft.evidence.count(), "gives £600.00" in directors_statement_problems(draft)[0]) == (
        1,
        True,
    )


@pytest.mark.parametrize(
    ("typed", "to_date"),
    [
        ({"_new": "250", "": "1000"}, 1250),
        ({"_new": "", "": "1300"}, 1300),
        ({"_new": "250", "": "1250"}, 1250),
        ({"_new": "250", "": "1300"}, 1000),
    ],
)
def test_either_what_is_new_or_the_total_can_be_typed(client_for, typed, to_date):
    direction = make_fuel_security(make_unit(make_party()), ended=False)
    claims.make_fuel_claim(direction, stage="interim", now=days_ago(2))
    draft = claims.make_fuel_draft(direction, stage="interim")
    sent = {f"fuel_security_period{suffix}": words for suffix, words in typed.items()}
    client_for(draft.created_by).post(
        reverse("claims:costs", args=[draft]), {"revision": 1, **sent}
    )
    assert draft.costs.get(heading="fuel").amount == to_date


def test_a_document_in_time_is_evidence_and_a_late_one_waits_for_the_committee():
    claim, panel = claims.make_lodged(), committee.make_committee()
    casework.refer(claim, panel)
    before = (claim.amount_claimed, claim.signature)
    assert claims.write_with_file(claim).admission == "in_time"
    late = claims.write_with_file(claim, "One more.", now=timezone.now() + timedelta(days=60))
    assert (late.admission, claim.evidence.count()) == ("waiting", 2)
    ruling = {"message_id": late.pk, "admit": True, "reasons": "", "now": timezone.now()}
    with pytest.raises(PermissionDenied):
        admit_documents(by=claims.secretary(), **ruling)
    admit_documents(by=committee.members_of(panel)[0], **ruling)
    claim.refresh_from_db()
    assert (claim.evidence.count(), claim.amount_claimed, claim.signature) == (3, *before)


def test_a_thread_on_an_event_reaches_only_its_party_and_an_impartial_secretariat(client_for):
    draft = claims.make_draft()
    rival = claims.make_draft(draft.event).created_by
    rival.role_grants.create(role=Role.SECRETARIAT)
    secretary, thread = make_user(Role.SECRETARIAT), Thread(draft.event, draft.party)
    for _ in range(2):
        write_to_secretariat(
            thread=thread, text="It ended at six.", by=draft.created_by, now=timezone.now()
        )
    message = Message.objects.unanswered().get()
    assert not Mail.objects.filter(recipient=rival.email, key__startswith="message").exists()
    assert "It ended at six" not in client_for(rival).get(reverse("console:messages")).text
    assert client_for(rival).get(message.console_url).status_code == 404
    assert "It ended at six" in client_for(secretary).get(message.console_url).text
    write_to_party(thread=thread, text="We will ask.", by=secretary, now=timezone.now())
    assert "We will ask" in client_for(draft.created_by).get(message.get_absolute_url()).text
    assert not Message.objects.unanswered().exists()


def test_a_preparer_drafts_an_appeal_and_its_signatory_gets_a_receipt(client_for):
    claim = claims.make_lodged()
    claims.decide(claim, "100")
    url, typed = (
        reverse("claims:appeal", args=[claim]),
        {"grounds": "A new bill.", "amount_sought": "900"},
    )
    upload = {"uploads": SimpleUploadedFile("bill.txt", b"Bill")}
    client_for(make_preparer(claim.party)).post(url, typed | upload)
    assert not claim.appeals.exists()

    signatory = client_for(claim.signed_by)
    assert url in signatory.get(reverse("claims:home")).text
    form = signatory.get(url).context["form"]
    shown = {name: form[name].value() for name in (*typed, "enclosed")}
    signatory.post(url, shown | {"declared": "on", "password": PASSWORD})
    assert (claim.appeals.get().files.get().name, PreparedForm.objects.count()) == ("bill.txt", 0)
    run_jobs()
    receipt = signatory.get(reverse("claims:form_receipt", args=[FormReceipt.objects.get().pk]))
    assert "£900.00" in pdf_text(receipt.getvalue())


def test_requests_for_time_and_withdrawals_get_receipts_that_say_who_to_ask(settings, client):
    settings.P232_OPERATOR_PHONE = "020 7946 0000"
    draft = claims.make_draft()
    claims.ask_for_time(draft)
    claims.withdraw(claims.lodge(draft))
    run_jobs()
    texts = [pdf_text(each.document.open().read()) for each in FormReceipt.objects.all()]
    assert ["BSCP201/03" in text for text in texts] == [True, False]
    texts += [Mail.objects.last().body, client.get("/privacy/").text]
    assert all("020 7946 0000" in text for text in texts)
