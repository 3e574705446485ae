"""What passes from a claim to the one that takes its place (CLAIM-13)."""

from datetime import timedelta
from importlib import import_module

import pytest
from django.apps import apps
from django.urls import reverse
from django.utils import timezone

from claims.actions.drafts import save_evidence_time
from claims.actions.extensions import decide_extension
from claims.actions.lifecycle import refer_claim
from claims.models import Claim, ExtensionRequest, InformationRequest, Message
from claims.queries.deadlines import evidence_due
from committee.casework.actions.desk import assign_claim
from committee.casework.actions.papers import (
    add_note,
    admit_documents,
    check_completeness,
    give_advice,
)
from committee.casework.queries.waiting import advice_awaited
from committee.members.queries import committee_for
from committee.sittings.actions.agenda import add_claims
from p232site.jobs.models import Mail
from tests.support import casework, claims, sittings
from tests.support.api import api_client, make_token
from tests.support.claims import amend, ask_party
from tests.support.committee import a_secretary
from tests.support.events import days_ago, make_fuel_security
from tests.support.people import make_party, make_unit

pytestmark = pytest.mark.django_db


def as_secretary():
    return {"by": a_secretary(), "now": timezone.now()}


def outstanding():
    return list(InformationRequest.objects.outstanding().values_list("claim", "kind", "due_on"))


def test_amending_sheds_no_request_and_keeps_the_answers(client_for):
    first = claims.make_under_review()
    audit = ask_party(first, kind="auditor")
    of_operator = ask_party(first, addressee="system_operator")
    answered = claims.answer_with_file(ask_party(first))
    old_link = audit.get_absolute_url()

    second = amend(first)
    assert outstanding() == [
        (second.pk, "auditor", audit.due_on),
        (second.pk, "information", of_operator.due_on),
    ]
    assert second.requests.get(answered_at__isnull=False) == answered
    assert refer_claim(claim_id=second.pk, **as_secretary()).state == second.state == "under_review"
    page = client_for(first.signed_by).get(old_link, follow=True)
    assert page.redirect_chain == [(reverse("claims:request", args=[second, audit.pk]), 302)]
    assert "Attach a statement signed by your auditors" in page.text


@pytest.mark.parametrize("close", [claims.withdraw, lambda claim: claims.decide(claim, None)])
def test_lodging_again_sheds_no_request(close):
    first = claims.make_under_review()
    audit = ask_party(first, kind="auditor")
    close(first)
    assert outstanding() == []
    claims.withdraw(claims.make_lodged(first.event, first.party))
    third = claims.make_lodged(first.event, first.party)
    assert (outstanding(), third.state) == ([(third.pk, "auditor", audit.due_on)], "lodged")


@pytest.mark.parametrize("withdrawn_first", [True, False])
def test_a_request_on_a_withdrawn_interim_claim_passes_to_the_final_one(withdrawn_first):
    direction = make_fuel_security(make_unit(make_party()))
    interim = claims.make_fuel_claim(direction, stage="interim", now=days_ago(8))
    audit = ask_party(interim, kind="auditor")
    if withdrawn_first:
        claims.withdraw(interim)
    final = claims.make_fuel_claim(direction)
    claims.withdraw(interim)
    assert outstanding() == [(final.pk, "auditor", audit.due_on)]


def test_time_for_evidence_passes_whether_asked_for_or_granted():
    first = claims.make_lodged()
    asked = claims.ask_for_time(first)
    second = amend(first)
    assert (second.state, ExtensionRequest.objects.pending().get().claim) == (
        "extension_requested",
        second,
    )
    decide_extension(request_id=asked.pk, until=asked.until, reasons="Agreed.", **as_secretary())
    third = amend(second)
    assert (third.state, evidence_due(third)) == ("extension_requested", asked.until)
    assert claims.attach(third, "log.txt", b"Plant log").kind == "later"


def test_ticking_the_box_again_on_an_amendment_asks_only_once():
    def tick_and_lodge(draft):
        who = {"by": draft.created_by, "now": timezone.now()}
        save_evidence_time(claim_id=draft.pk, wants_evidence_time=True, **who)
        return claims.lodge(draft)

    first = claims.make_under_review(claims.priced_shutdown(edition="proposed"))
    second = tick_and_lodge(claims.make_amendment(first))
    third = tick_and_lodge(claims.make_amendment(second))
    assert (third.state, ExtensionRequest.objects.get().claim) == ("extension_requested", third)


def test_messages_and_evidence_pass_even_if_they_came_after_the_draft_was_started(client_for):
    first = claims.make_lodged()
    casework.refer(first)
    claims.write_with_file(first, "Before the draft.")
    draft = claims.make_amendment(first)
    claims.write_with_file(first, "After the draft.")
    late = claims.write_with_file(first, "Late.", now=timezone.now() + timedelta(days=90))

    second = claims.lodge(draft)
    assert [each.kind for each in second.evidence.all()] == ["supporting", "later", "later"]
    assert Message.objects.to_admit().get().claim == second
    member = casework.a_member(second)
    admit_documents(message_id=late.pk, admit=True, reasons="", by=member, now=timezone.now())
    assert second.evidence.count() == 4
    assert claims.write_with_file(Claim.objects.get(pk=first.pk), "Stale.").claim == second
    for reader, route in [(first.signed_by, "claims:messages"), (member, "console:claim_messages")]:
        page = client_for(reader).get(reverse(route, args=[first]), follow=True)
        assert "After the draft." in page.text


def test_the_committees_papers_pass_to_an_amendment():
    first = claims.make_lodged()
    committee, advised, awaited = casework.refer(first), *map(casework.consult, [first] * 2)
    give_advice(referral_id=advised.pk, text="Plausible.", by=advised.expert, now=timezone.now())
    about = {"claim_id": first.pk, **as_secretary()}
    add_note(text="Check the invoice.", **about)
    assign_claim(owner=a_secretary(), **about)
    check = check_completeness(present=["total"], comment="Unsigned.", **about)

    second = amend(first)
    assert (second.state, committee_for(second)) == ("under_review", committee)
    assert [note.text for note in second.notes.all()] == ["Plausible.", "Check the invoice."]
    assert advice_awaited().get(claim=second) == awaited
    assert Claim.objects.reviewable_by(awaited.expert).get() == second
    assert Mail.objects.get(subject__endswith=f"wanted on claim {second}").recipient == (
        awaited.expert.email
    )
    assert set(Claim.objects.reviewable_by(casework.a_member(second))) == {first, second}
    assert second.assignment.owner == a_secretary()
    assert (second.completeness.lacking, second.completeness.comment) == (
        check.lacking,
        f"On {first}: Unsigned.",
    )


def test_a_replacement_keeps_its_advisers_and_is_referred_afresh():
    first = claims.make_lodged()
    awaited = casework.consult(first)
    claims.withdraw(first)
    second = claims.make_lodged(first.event, first.party)
    assert (committee_for(second), advice_awaited().get(claim=second)) == (None, awaited)


def test_a_motion_on_an_amended_claim_lapses_and_its_item_can_hear_the_amendment():
    first = claims.make_lodged()
    casework.assess(first)
    item = sittings.hear(first)
    motion = sittings.move(item, claim=first)

    second = amend(first, fuel="900")
    motion.refresh_from_db()
    assert motion.state == "lapsed"
    assert add_claims(sitting_id=item.sitting_id, claim_ids=[second.pk], **as_secretary()) == [item]
    casework.assess(second)
    sittings.carry(sittings.move(item, claim=second))
    assert second.outcomes.get().award == 1200


def test_an_amended_claim_reads_as_replaced_and_one_given_up_as_withdrawn(client_for):
    amended, given_up = claims.make_lodged(), claims.make_lodged()
    claims.amend(amended)
    draft = claims.make_amendment(given_up)
    claims.withdraw(given_up)
    claims.lodge(draft)
    assert Claim.objects.get(was_amended=True) == amended
    Claim.objects.update(was_amended=False)  # as an earlier release left them
    migration = import_module("claims.migrations.0014_amended_claims_and_statements")
    migration.mark_amended_claims(apps, None)

    office = client_for(claims.secretary())
    for claim, label, other in [
        (amended, ">Replaced<", ">Withdrawn<"),
        (given_up, ">Withdrawn<", ">Replaced<"),
    ]:
        own = client_for(claim.signed_by)
        for page in [
            own.get(claim.get_absolute_url()),
            own.get(reverse("claims:home")),
            office.get(reverse("console:claim", args=[claim])),
            office.get(reverse("console:claims"), {"party": claim.party.code}),
        ]:
            assert (label in page.text, other in page.text) == (True, False)
    reply = api_client(make_token(amended.party)).get(f"/api/v1/claims/{amended}")
    assert reply.json()["status"] == "withdrawn"


def test_messages_that_an_earlier_release_left_on_an_amended_claim_are_one_link_away(client_for):
    first = claims.make_lodged()
    claims.write_with_file(first, "Before the amendment.")
    second = claims.amend(first)
    Message.objects.update(claim=first)
    client, earlier = client_for(first.signed_by), reverse("claims:messages", args=[first])
    assert earlier in client.get(reverse("claims:messages", args=[second])).text
    assert "Before the amendment." in client.get(earlier).text
