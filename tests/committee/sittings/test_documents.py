from io import BytesIO

import pytest
from django.utils import timezone
from pypdf import PdfReader

from committee.casework.actions.papers import give_advice
from committee.members.actions.referrals import end_referral, put_before_committee
from committee.members.models import Declaration
from committee.sittings.actions import agenda, arranging, minutes
from committee.sittings.models import Motion
from committee.sittings.queries.agenda import claims_before
from committee.sittings.queries.minutes import fingerprint_of, minutes_to_approve
from p232site.accounts.models import Membership, Role, RoleGrant
from p232site.audit.queries import entries_about
from p232site.core.amounts import format_money
from p232site.core.errors import Refused
from p232site.jobs.models import Mail
from tests.support.casework import a_member, ask, consult, guide, refer
from tests.support.claims import make_fuel_claim, make_lodged, signatory_of
from tests.support.committee import (
    a_secretary,
    clear_members,
    make_committee,
    make_member,
    members_of,
    recuse,
)
from tests.support.database import built_once
from tests.support.pdf import pdf_text
from tests.support.people import make_party, make_user
from tests.support.queries import assert_queries_do_not_grow
from tests.support.sittings import (
    adjourn,
    as_secretary,
    attend,
    carry,
    determine_in_session,
    hear,
    make_sitting,
    move,
)


@built_once
def open_a_sitting():
    """Open, with Alpha's claim and Bravo's. The chair has a conflict with Bravo."""
    committee = make_committee(members=4)
    alpha = make_lodged(party=make_party("ALPHA"))
    bravo = make_lodged(alpha.event, make_party("BRAVO"))
    recuse(members_of(committee)[0], bravo.party)
    for claim in alpha, bravo:
        refer(claim, committee)
    return attend(make_sitting(committee, alpha, bravo))


@pytest.fixture
def sitting(db):
    return open_a_sitting()


def write(item, minute, **details):
    return minutes.write_minute(item_id=item.pk, minute=minute, **details, **as_secretary())


def approve(sitting, member, fingerprint=None):
    now = timezone.now()
    read = fingerprint_of(minutes_to_approve(sitting, member, now))
    return minutes.approve_minutes(
        sitting_id=sitting.pk, fingerprint=fingerprint or read, by=member, now=now
    )


def test_a_pack_has_its_readers_name_on_every_page_and_is_recorded(sitting, client_for):
    member, claim = members_of(sitting.committee)[1], sitting.items.first().claims.get()
    guide(claim.event, text="Mind the fuel in store.")
    referral = consult(claim)
    give_advice(
        referral_id=referral.pk, text="It burns fast.", by=referral.expert, now=timezone.now()
    )
    pack = client_for(member).get(f"/console/sessions/{sitting.pk}/pack.pdf").getvalue()

    pages = [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pack)).pages]
    assert len(pages) >= 3
    assert "Mind the fuel in store." in " ".join(pages)
    assert "It burns fast." in " ".join(pages)
    assert all(f"Confidential to {member.name}" in page for page in pages)
    for item in sitting.items.all():
        assert entries_about(item.claims.get()).get(action="pack.downloaded").actor == member


def test_members_are_shown_the_earlier_decision_and_what_is_unanswered(db, client_for):
    claim = make_lodged()
    award = determine_in_session(claim, fuel="3000", reasons="Dear fuel.").outcome.award
    item, client = hear(claim), client_for(a_member(claim))
    ask(claim, question="Which invoice?")
    pack = pdf_text(client.get(f"{item.sitting.get_absolute_url()}pack.pdf").getvalue())
    for text in f"awarded {format_money(award)}", "Dear fuel.", "Asked: Which invoice?":
        assert text in pack
    assert "Draft reasons" not in pack

    carry(move(item, Motion.Kind.REOPEN, claim))
    page = client.get(f"{item.get_absolute_url()}put/determine/{claim.pk}/").text
    assert "The Lead Party has not answered a request" in page
    assert "The reasons are from before the claim was reopened" in page


def test_the_chair_approves_their_items_and_a_member_the_rest_and_each_then_locks(sitting):
    (alpha, bravo), (chair, member, *_) = sitting.items.all(), members_of(sitting.committee)
    with pytest.raises(Refused, match="no minutes here for you"):
        approve(sitting, chair)
    sitting = adjourn(sitting)

    assert approve(sitting, member) == [bravo]
    with pytest.raises(Refused, match="locked"):
        write(bravo, "An afterthought.")
    read = fingerprint_of([alpha])
    write(alpha, "Changed as the chair read it.")
    with pytest.raises(Refused, match="changed while you were reading"):
        approve(sitting, chair, read)
    assert approve(sitting, chair) == [alpha]
    with pytest.raises(Refused, match="session is over"):
        attend(sitting, [chair])


def test_a_minute_does_not_silently_replace_a_colleagues(sitting):
    item = sitting.items.first()
    seen = fingerprint_of([item])
    write(item, "Mine.", seen=seen)
    with pytest.raises(Refused, match="A colleague has just changed"):
        write(item, "Theirs.", seen=seen)


def test_nobody_outside_the_committee_and_secretariat_attends(sitting):
    with pytest.raises(Refused, match="may not attend this closed session"):
        attend(sitting, [signatory_of(sitting.items.first().party)])


def test_an_item_comes_off_the_agenda_only_before_any_motion(sitting):
    alpha, bravo = sitting.items.all()
    move(alpha, Motion.Kind.DEFER)
    with pytest.raises(Refused, match="stays on the record"):
        agenda.remove_item(item_id=alpha.pk, **as_secretary())
    agenda.remove_item(item_id=bravo.pk, **as_secretary())
    assert claims_before(sitting, a_secretary()).get().party == bravo.party


def test_the_pages_move_trim_and_cancel_a_session_that_has_not_begun(sitting, client_for):
    claim = sitting.items.first().claims.get()
    adjourn(sitting)
    planned, client = make_sitting(sitting.committee, claim), client_for(a_secretary())
    url, item_url = planned.get_absolute_url(), planned.items.get().get_absolute_url()

    assert (
        "cannot be in the past" in client.post(f"{url}move/", {"starts_at": "1/1/2020 10:00"}).text
    )
    moved = client.post(f"{url}move/", {"starts_at": "1/6/2090 10:00"}, follow=True)
    assert "1 June 2090 at 10:00 BST" in moved.text
    assert (
        "only while the session is open"
        in client.post(f"{item_url}put/defer/", {"reasons": "Late."}).text
    )
    assert "Nothing is on the agenda" in client.post(f"{item_url}remove/", follow=True).text
    assert "Cancelled" in client.post(f"{url}close/", follow=True).text


def test_the_agenda_mail_names_no_party_and_an_undeclared_member_is_reminded_instead(sitting):
    newcomer = make_member(sitting.committee)
    for _ in range(2):
        arranging.send_agenda(sitting_id=sitting.pk, **as_secretary())

    agendas = Mail.objects.filter(subject__startswith="Agenda")
    assert agendas.count() == 4
    assert not agendas.filter(body__contains="Example Power").exists()
    assert Mail.objects.get(subject__contains="declarations to make").recipient == newcomer.email


def test_members_hear_of_each_change_and_of_a_cancellation_unless_it_is_hidden(sitting):
    chair, member, *_ = members_of(sitting.committee)
    bravo = sitting.items.last().claims.get()
    adjourn(sitting)
    planned = make_sitting(sitting.committee, bravo)
    for place in "Room 1", "Room 2", "Room 1", "Room 1":
        acting = {"sitting_id": planned.pk, **as_secretary()}
        arranging.move_sitting(starts_at=planned.starts_at, place=place, **acting)
        arranging.send_agenda(**acting)
    adjourn(planned)

    mail = Mail.objects.filter(key__startswith="agenda:").order_by("key")
    subjects = [each.subject[:18] for each in mail.filter(recipient=member.email)]
    assert subjects == ["Agenda for the ses"] * 3 + ["You are not needed"]
    assert not mail.filter(recipient=chair.email)


def test_a_secretary_from_an_instructed_party_cannot_run_the_session(sitting, client_for):
    insider, url = make_user(Role.SECRETARIAT), sitting.get_absolute_url()
    Membership.objects.create(user=insider, party=sitting.items.first().party, role="preparer")
    client, conflict = client_for(insider), Declaration.objects.get(conflicted=True)

    assert "Close the session" not in client.get(url).text
    for page in "attendance", "close", "send":
        refusal = client.post(f"{url}{page}/", {"present": [insider.pk]})
        assert "a colleague must do this" in refusal.text
    lift = client.post(f"/console/committees/conflicts/{conflict.pk}/lift/", {"reason": "Sold."})
    assert "Ask a colleague" in lift.text


def test_a_member_who_joins_the_authority_loses_every_paper_and_keeps_their_conflicts(
    db, client_for
):
    committee = refer(claim := make_fuel_claim())
    member, conflicted, _ = members_of(committee)
    recuse(conflicted, claim.party)
    sitting = attend(make_sitting(committee, claim))
    for person in member, conflicted:
        RoleGrant.objects.create(user=person, role=Role.AUTHORITY)
        for url in f"/console/claims/{claim}/", f"{sitting.get_absolute_url()}minutes/":
            assert client_for(person).get(url).status_code == 404
    assert client_for(member).get(f"/console/applications/{claim}/").status_code == 200
    assert client_for(conflicted).get(f"/console/applications/{claim}/").status_code == 404


@pytest.mark.slow
def test_session_pages_take_no_more_queries_for_more_rows(sitting, client_for):
    committee, event = sitting.committee, sitting.items.first().event
    client = client_for(a_secretary())

    def add_waiting_claim():
        refer(claim := make_lodged(event), committee)
        waiting.append(claim)

    def add_item_with_motion():
        claim_ids = [waiting.pop().pk]
        (item,) = agenda.add_claims(sitting_id=sitting.pk, claim_ids=claim_ids, **as_secretary())
        move(item, Motion.Kind.DEFER)

    waiting, url = [], f"/console/sessions/{sitting.pk}/"
    assert_queries_do_not_grow(client, f"{url}agenda/", add_waiting_claim)
    assert_queries_do_not_grow(client, url, add_item_with_motion)
    assert_queries_do_not_grow(client, "/console/sessions/", lambda: make_sitting(committee))


@pytest.mark.slow
def test_minutes_take_no_more_queries_for_more_items(sitting, client_for):
    def add_minuted_item():
        refer(claim := make_lodged(sitting.items.first().event), sitting.committee)
        (item,) = agenda.add_claims(sitting_id=sitting.pk, claim_ids=[claim.pk], **as_secretary())
        carry(move(item, Motion.Kind.DEFER))

    url = f"{sitting.get_absolute_url()}minutes/"
    assert_queries_do_not_grow(client_for(a_secretary()), url, add_minuted_item)


def test_a_claim_moves_to_another_committee_only_once_its_minute_is_approved(sitting):
    alpha, bravo = (item.claims.get() for item in sitting.items.all())
    move_to = {"committee_id": make_committee(members=0).pk}
    adjourn(sitting)
    with pytest.raises(Refused, match=f"must approve its minute of .* before it gives up {alpha}"):
        put_before_committee(claim_id=alpha.pk, **move_to, **as_secretary())

    chair, *others = members_of(sitting.committee)
    approve(sitting, chair)
    put_before_committee(claim_id=alpha.pk, **move_to, **as_secretary())

    for member in others:  # which leaves nobody who could approve Bravo's
        recuse(member, bravo.party)
    put_before_committee(claim_id=bravo.pk, **move_to, **as_secretary())
    assert not sitting.committee.referrals.live()


def test_a_sub_committee_keeps_a_claim_until_its_minute_is_approved(db):
    claim = make_lodged()
    advisers = make_committee(members=1, parent=refer(claim))
    clear_members(advisers, claim.party)
    referral = consult(claim, advisers)
    adjourn(sitting := attend(make_sitting(advisers, claim)))
    with pytest.raises(Refused, match="must approve its minute"):
        end_referral(referral_id=referral.pk, **as_secretary())
    approve(sitting, members_of(advisers)[0])
    end_referral(referral_id=referral.pk, **as_secretary())
    assert not advisers.referrals.live()
