"""One of everybody, and one of everything that an address can name."""

import json
from datetime import date, timedelta

from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from cryptography.hazmat.primitives.asymmetric import ec
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from fido2.cose import ES256
from fido2.webauthn import (
    AttestationObject,
    AttestedCredentialData,
    AuthenticatorAttestationResponse,
    AuthenticatorData,
    CollectedClientData,
    RegistrationResponse,
)

from claims.actions.drafts import save_statement
from claims.actions.lifecycle import withdraw_claim
from claims.actions.prepared_forms import prepare_form
from claims.api.models import Token
from claims.schedules.models import SettlementData
from committee.decisions.actions.proposals import proposal_for
from committee.outreach.actions.contacts import propose_contacts
from committee.outreach.models import Contact
from p232site.accounts.models import PartyRole, Role
from p232site.core.london import london_date
from p232site.jobs.models import Job
from p232site.market.models import Event
from p232site.people.actions.access import remove_from_party
from p232site.people.actions.invitations import invite
from pricing.imbalance.actions.approval import approve_price, choose_price
from pricing.imbalance.actions.derivation import derive_price
from pricing.imbalance.models import Exclusion, SinglePrice
from pricing.reference.models import Upload
from pricing.reference.readers import Kind
from tests.support import (
    casework,
    claims,
    committee,
    events,
    outreach,
    payments,
    previews,
    sittings,
)
from tests.support.accounts import enrol
from tests.support.api import make_token
from tests.support.jobs import run_jobs
from tests.support.people import make_party, make_preparer, make_signatory, make_unit, make_user
from tests.support.reference import price_file

# It is in people's names and in what they write, so any page that fails to escape it shows it.
MARKUP = "<img src=x>"


def build_world():
    party, rival = make_party("OURS", f"Example {MARKUP} Power"), make_party("RIVAL")
    people = _people(party, rival)
    panel = committee.make_committee()
    people["member"], people["ordinary_member"], _ = committee.members_of(panel)
    people["recused"] = committee.make_member(panel)
    committee.recuse(people["recused"], party)
    people["expert"] = committee.make_expert(panel, clear_of=[party])
    records = _drafts(party) | _decided(party, panel) | _under_review(party, panel, people)
    records |= _replaced(party, panel)
    records |= _accounts(party, people) | _prices() | _the_rest(party, panel, people)
    records |= _in_bulk(party, panel) | _outreach(records["event_id"], party)
    records |= _reshared(party, panel)
    run_jobs()
    return people, records | {"job_id": Job.objects.values_list("pk", flat=True)[0]}


def _people(party, rival):
    roles = {
        "secretariat": Role.SECRETARIAT,
        "operator": Role.SYSTEM_OPERATOR,
        "distributor": Role.DISTRIBUTOR,
        "authority": Role.AUTHORITY,
        "administrator": Role.ADMINISTRATOR,
    }
    people = {name: make_user(role, name=f"{name} {MARKUP}") for name, role in roles.items()}
    people["signatory"] = signatory = make_signatory(party, name=f"Sam {MARKUP}")
    people["preparer"] = make_preparer(party)
    people["rival"] = make_signatory(rival)
    people["leaver"] = make_signatory(party)
    leaving = people["leaver"].memberships.get()
    remove_from_party(membership_id=leaving.pk, by=signatory, now=timezone.now())
    return people | {"token": make_token(party), "rival_token": make_token(rival)}


def _draft(party):
    draft, now = claims.make_draft(party=party), timezone.now()
    by = claims.signatory_of(party)
    save_statement(claim_id=draft.pk, statement=MARKUP, other_changes=MARKUP, by=by, now=now)
    claims.attach(draft, f"{MARKUP}.txt", description=MARKUP)
    return draft


def _drafts(party):
    draft, fuel = _draft(party), claims.make_fuel_claim(party=party)
    return {
        "draft": draft.reference,
        "evidence_id": draft.evidence.first().pk,
        "subject_id": draft.event_id,
        "draft_unit": draft.event.instructions.get().bm_unit.code,
        "lodged": claims.lodge(_draft(party)).reference,
        "fuel_draft": claims.make_fuel_draft(party=party).reference,
        "fuel": fuel.reference,
        "fuel_file": fuel.evidence.first().file_id,
        "fuel_event": fuel.event_id,
        "direction_id": fuel.direction_id,
        "unit_id": fuel.instructions().get().bm_unit_id,
    }


def _decided(party, panel):
    claim = claims.lodge(_draft(party))
    casework.refer(claim, panel)
    decision = sittings.determine_in_session(claim, reasons=MARKUP)
    run_jobs()
    payments.load_rates()
    payments.give_shares(claim.event)
    sittings.release(claim.event)
    return {
        "decided": claim.reference,
        "decided_event": claim.event_id,
        "outcome_id": decision.outcome_id,
        "notice_id": decision.outcome_id,
        "closed_sitting": claim.agenda_items.get().sitting_id,
        "payment": payments.approve(payments.prepare(claim)).pk,
    }


def _under_review(party, panel, people):
    claim = _draft(party)
    picture = claims.attach(claim, "meter.png", previews.picture()).file
    previews.preview(picture)
    claim = claims.lodge(claim)
    casework.refer(claim, panel)
    answered = claims.answer_with_file(casework.ask(claim))
    adjustment = casework.adjust(claim, "fuel", "900", reason=MARKUP)
    casework.assess(claim, reasons=MARKUP)
    item = sittings.hear(claim)
    motion = sittings.move(item, "defer", reasons=MARKUP)
    instruction = claim.event.instructions.get()
    message = claims.write_with_file(claim, text=MARKUP)
    return {
        "message_id": message.pk,
        "message_file": message.files.get().pk,
        "reference": claim.reference,
        "about": claim.pk,
        "event_id": claim.event_id,
        "day": claim.event.first_day.isoformat(),
        "price_id": SinglePrice.objects.get(event=claim.event).pk,
        "instruction_id": instruction.pk,
        "code": instruction.bm_unit.code,
        "picture_file": picture.pk,
        "first_page": 1,
        "evidence_file": claim.evidence.first().file_id,
        "file_id": answered.files.get().pk,
        "request_id": casework.ask(claim, question=MARKUP).pk,
        "operator_request": casework.ask(claim, "system_operator", question=MARKUP).pk,
        "referral": casework.consult(claim, people["expert"]).pk,
        "adjustment": adjustment.pk,
        "sitting_id": item.sitting_id,
        "item_id": item.pk,
        "motion_id": motion.pk,
    }


def _in_bulk(party, panel):
    moved, paid = _draft(party), _draft(party)
    moved.evidence.all().delete()  # the same file in two claims would keep it out of a block
    moved, paid = claims.lodge(moved), claims.lodge(paid)
    for claim in (moved, paid):
        casework.refer(claim, panel)
    casework.assess(moved, reasons=MARKUP)
    block = sittings.move_block(sittings.hear(moved).sitting)[0]
    casework.determine(paid)
    payments.give_shares(paid.event)
    run = payments.prepare_together(paid, reason=MARKUP)[0]
    payments.approve_together(run)
    return {
        "in_block": moved.reference,
        "block_id": block.pk,
        "block_motion": block.motions.get().pk,
        "in_run": paid.reference,
        "run_id": run.pk,
    }


def _reshared(party, panel):
    claim = claims.lodge(_draft(party))
    casework.refer(claim, panel)
    casework.determine(claim)
    payments.give_shares(claim.event)
    payments.settle(claim)
    payments.give_shares(claim.event, DELTA=-1)
    resharing = payments.approve_resharing(payments.decide_resharing(claim.event))
    return {"reshared_event": claim.event_id, "resharing_id": resharing.pk}


def _outreach(event_id, party):
    event, other = Event.objects.get(pk=event_id), make_party(name=MARKUP)
    events.instruct(event, make_unit(other), make_unit(other))
    contact = Contact(party=other, name=MARKUP, email="first@example.org")
    listed = propose_contacts(event_id=event_id, contacts=[contact], **sittings.as_secretary())
    return {
        "list_id": listed.pk,
        "paper_id": outreach.record_paper(event, other, statement=MARKUP).pk,
        "batch_event": event.pk,
        "batch_id": event.instruction_batches.get().pk,
    }


def _replaced(party, panel):
    first = claims.lodge(_draft(party))
    casework.refer(first, panel)
    finding = casework.adjust(first, "fuel", "900", reason=MARKUP)
    withdraw_claim(claim_id=first.pk, by=first.signed_by, now=timezone.now())
    second = claims.make_lodged(first.event, party, fuel="1100")
    casework.refer(second, panel)
    form = {"address": "/claims/", "title": MARKUP, "answers": {}}
    prepared = prepare_form(party_id=party.pk, by=first.signed_by, now=timezone.now(), **form)
    return {
        "replaced": first.reference,
        "replacement": second.reference,
        "carried": finding.pk,
        "question": proposal_for(second).questions[0].key,
        "receipt_id": first.receipts.get().pk,
        "form_id": prepared.pk,
    }


def _prices():
    event = events.make_shutdown()
    events.load_system_prices(event.first_day, days=70)
    acting = {"by": events.event_secretary(), "now": timezone.now()}
    price, minute = derive_price(event_id=event.pk, **acting), events.minute_of(acting["now"])
    choose_price(price_id=price.pk, minute=minute, **acting)
    approve_price(
        price_id=price.pk, approved_on=london_date(acting["now"]), reference="A/1", **acting
    )
    partial = events.make_partial_shutdown(events.days_ago(1), suspended_after=timedelta(hours=1))
    return {"derived_event": event.pk, "derived_price": price.pk, "partial_event": partial.pk}


def _passkey(person):
    key = ES256.from_cryptography_key(ec.generate_private_key(ec.SECP256R1()).public_key())
    credential = AttestedCredentialData.create(bytes(16), b"id", key)
    facts = AuthenticatorData.create(bytes(32), AuthenticatorData.FLAG.AT, 0, credential)
    response = AuthenticatorAttestationResponse(
        client_data=CollectedClientData.create("webauthn.create", b"challenge", "http://localhost"),
        attestation_object=AttestationObject.create("none", facts, {}),
    )
    registration = RegistrationResponse(raw_id=b"id", response=response)
    data = {"name": MARKUP, "credential": json.loads(json.dumps(dict(registration)))}
    return Authenticator.objects.create(user=person, type="webauthn", data=data)


def _accounts(party, people):
    signatory = enrol(people["signatory"])
    RecoveryCodes.activate(signatory)
    offer = {"email": "new@example.org", "name": MARKUP, "role": PartyRole.PREPARER}
    link = invite(party=party, by=signatory, now=timezone.now(), **offer)
    return {
        "pk": _passkey(signatory).pk,
        "token": link.split("/")[-2],
        "invitation_id": party.invitations.get().pk,
        "person_id": people["preparer"].pk,
        "membership_id": people["preparer"].memberships.get().pk,
        "operator_id": people["operator"].pk,
        "role": Role.SYSTEM_OPERATOR,
        "token_id": Token.objects.get(party=party).pk,
        "party_code": party.code,
        "uidb36": signatory.pk.hex,
        "key": "expired",
        "provider_id": "oidc",
    }


def _the_rest(party, panel, people):
    secretary = Client()
    secretary.force_login(people["secretariat"])
    prices = SimpleUploadedFile("prices.csv", price_file())
    secretary.post(reverse("console:reference_load"), {"uploads": prices})
    exclusion = Exclusion.objects.create(
        day=date(2024, 1, 1), first_period=1, last_period=2, reason=MARKUP
    )
    return {
        "upload_id": Upload.objects.get().pk,
        "committee_id": panel.pk,
        "appointment_id": people["member"].appointments.get().pk,
        "declaration_id": people["recused"].declarations.get(conflicted=True).pk,
        "guidance": casework.guide(party.claims.filter(kind="FS").lodged().get().event).pk,
        "exclusion_id": exclusion.pk,
        "reference_kind": Kind.PRICES.value,
        "settlement_kind": SettlementData.Kind.values[0],
        "kind": "determine",
        "deferral": "defer",
        "which": "claimed",
        "stage": "final",
        "ending": "csv",
        "number": 1,
        "place": 1,
        "year": timezone.now().year,
        "rest": "nothing",
    }
