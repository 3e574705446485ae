import pytest
from django.utils import timezone

from claims.actions.lifecycle import withdraw_claim
from committee.casework.actions.desk import assign_claim
from committee.casework.actions.papers import give_advice
from committee.casework.models import UnreadAnswer
from p232site.accounts.models import Membership, Role
from p232site.audit.queries import entries_about
from p232site.jobs.models import Mail
from tests.support.casework import a_member, ask, consult, refer
from tests.support.claims import answer_with_file, make_lodged
from tests.support.committee import a_secretary, clear_members, make_committee, members_of, recuse
from tests.support.people import make_user
from tests.support.queries import assert_queries_do_not_grow

pytestmark = pytest.mark.django_db


@pytest.fixture
def claim():
    refer(claim := make_lodged())
    return claim


def mails():
    return Mail.objects.filter(key__startswith="answered:")


def tasks(client):
    listed = client.get("/console/").context["tasks"]
    return {task.text: task.url for task in listed if task.text.startswith("Read ")}


def advise(referral, by):
    give_advice(referral_id=referral.pk, text="It is plausible.", by=by, now=timezone.now())


@pytest.mark.parametrize(
    ("addressee", "name"),
    [
        ("party", "Lead Party"),
        ("system_operator", "System Operator"),
        ("distributor", "Distributor"),
    ],
)
def test_an_answer_is_marked_and_its_asker_told_until_it_is_read(
    claim, client_for, addressee, name
):
    asker, page = a_member(claim), f"/console/claims/{claim}/"
    respondent = None if addressee == "party" else make_user(Role(addressee))
    request = ask(claim, addressee, respondent=respondent, by=asker)
    for _ in range(2):
        answer_with_file(request, respondent)
    client, clerk = client_for(asker), client_for(a_secretary())

    [mail], [(text, url)] = mails(), tasks(client).items()
    assert (mail.recipient, text) == (asker.email, f"Read the {name}’s answer on {claim}")
    assert url in mail.body
    assert "£" not in mail.body
    assert "main meter" not in mail.body
    assert not tasks(clerk)
    assert "Nobody has yet read" in clerk.get(page).text
    clerk.head(url)
    assert "Unread answer" in clerk.get("/console/claims/?needs=unread").text

    assert ">New<" in client.get(url).text
    assert not tasks(client)
    assert "Nobody has yet read" not in clerk.get(page).text
    assert not clerk.get("/console/claims/?needs=unread").context["rows"]
    assert entries_about(claim).get(action="claim.answer_read").actor == asker


def test_advice_stays_unread_when_only_its_author_or_another_adviser_opens_it(claim, client_for):
    make_user(Role.SECRETARIAT)
    referral, other = consult(claim), consult(claim)
    for _ in range(2):
        advise(referral, referral.expert)
    assert [mail.recipient for mail in mails()] == [referral.referred_by.email]
    for expert in (referral.expert, other.expert):
        assert (
            "It is plausible" in client_for(expert).get(f"/console/claims/{claim}/?part=all").text
        )
    clerk = client_for(referral.referred_by)
    clerk.get(f"/console/claims/{claim}/?part=requests")
    assert "It is plausible" in clerk.get(tasks(clerk)[f"Read the advice on {claim}"]).text
    assert not UnreadAnswer.objects.exists()


def test_a_sub_committees_advice_is_noticed(claim):
    panel = make_committee(parent=refer(claim))
    clear_members(panel, claim.party)
    advise(consult(claim, panel), members_of(panel)[0])
    assert mails().get().subject.endswith(f"Advice has come on claim {claim}")


def test_the_owner_or_else_the_secretariat_stands_in_for_an_asker_who_is_barred(claim, client_for):
    asker, clerk = a_member(claim), a_secretary()
    owner, barred = make_user(Role.SECRETARIAT), make_user(Role.SECRETARIAT)
    Membership.objects.create(user=barred, party=claim.party, role="preparer")
    early, first, second = (ask(claim, question=f"{n}?", by=asker) for n in range(3))
    answer_with_file(early)
    mails().delete()
    recuse(asker, claim.party)
    assert not tasks(client_for(asker))
    assert tasks(client_for(clerk))

    answer_with_file(first)
    told = {mail.recipient for mail in mails()}
    assert {clerk.email, owner.email} <= told
    assert not {asker.email, barred.email} & told
    mails().delete()
    assign_claim(claim_id=claim.pk, owner=owner, by=clerk, now=timezone.now())
    answer_with_file(second)
    assert [mail.recipient for mail in mails()] == [owner.email]
    assert not tasks(client_for(clerk))


def test_an_unread_answer_follows_its_request_to_the_claim_that_replaces_it(claim, client_for):
    answer_with_file(ask(claim))
    withdraw_claim(claim_id=claim.pk, by=claim.signed_by, now=timezone.now())
    heir, clerk = make_lodged(claim.event, claim.party), client_for(a_secretary())
    assert "main meter" in clerk.get(tasks(clerk)[f"Read the Lead Party’s answer on {heir}"]).text
    assert not tasks(clerk)


def test_many_answers_make_a_short_list_in_no_more_queries(claim, client_for):
    clerk, numbers = client_for(a_secretary()), iter(range(7))

    def answer_another():
        answer_with_file(ask(claim, question=f"{next(numbers)}?"))

    assert_queries_do_not_grow(clerk, "/console/", answer_another)
    for _ in range(3):
        answer_another()
    assert claim.reference in clerk.get(tasks(clerk)["Read 2 more answers"]).text
