from datetime import timedelta
from itertools import count

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from committee.casework.actions.papers import add_note, check_completeness, give_advice
from committee.casework.queries.completeness import requirements_of
from p232site.accounts.models import Membership, Role
from p232site.core.errors import Refused
from p232site.jobs.models import Mail
from tests.support.casework import a_member, adjust, ask, consult, refer
from tests.support.claims import make_lodged, priced_shutdown
from tests.support.committee import (
    a_secretary,
    clear_members,
    make_committee,
    make_expert,
    members_of,
)
from tests.support.people import make_user
from tests.support.queries import assert_queries_do_not_grow

pytestmark = pytest.mark.django_db


def test_an_operator_sees_only_its_own_requests_and_no_amount(client_for):
    claim = make_lodged()
    distributor, another = make_user(Role.DISTRIBUTOR), make_user(Role.DISTRIBUTOR)
    operator, rival = make_user(Role.SYSTEM_OPERATOR), make_user(Role.SYSTEM_OPERATOR)
    Membership.objects.create(user=rival, party=make_lodged(claim.event).party, role="preparer")
    requests = {
        operator: ask(claim, "system_operator"),
        distributor: ask(claim, "distributor", respondent=distributor),
        None: ask(claim),
    }
    for user in (operator, distributor, another, rival):
        client = client_for(user)
        for addressee, request in requests.items():
            page = client.get(f"/console/requests/{request.pk}/")
            assert page.status_code == (200 if user == addressee else 404)
            assert "£" not in page.text
        for url in ("/console/", "/console/requests/"):
            assert (claim.reference in client.get(url).text) == (user in requests)
    with pytest.raises(Refused, match="shown no amounts"):
        ask(claim, "system_operator", question="Is £4,000 of fuel right?")


def test_whoever_asks_is_told_if_nobody_has_an_account_to_answer(client_for):
    client, url = client_for(a_secretary()), f"/console/claims/{make_lodged()}/requests/new/"
    form = {"to": "operator", "due_on": timezone.localdate() + timedelta(days=7)}
    page = client.post(url, form | {"question": "When did it start?"}, follow=True)
    assert "nobody has an account to answer it" in page.text
    make_user(Role.SYSTEM_OPERATOR)
    page = client.post(url, form | {"question": "When did it stop?"}, follow=True)
    assert "has been sent to the System Operator" in page.text


def test_a_partys_other_claim_is_referred_with_the_first_but_a_rivals_is_not(client_for):
    claim, committee = make_lodged(), make_committee(members=0)
    own, rivals = make_lodged(party=claim.party), make_lodged(claim.event)
    for other in rivals, own:
        form = {"committee": committee.pk, "others": [other.pk]}
        client_for(a_secretary()).post(f"/console/claims/{claim}/refer/", form)
    assert {referral.claim for referral in committee.referrals.all()} == {claim, own}


def test_a_cancelled_request_can_no_longer_be_answered(client_for):
    claim = make_lodged()
    request = ask(claim, "system_operator")
    client_for(a_secretary()).post(f"/console/claims/{claim}/requests/{request.pk}/cancel/")
    operator = client_for(make_user(Role.SYSTEM_OPERATOR))
    page = operator.post(f"/console/requests/{request.pk}/", {"answer": "At 17:05."}).text
    assert all(text in page for text in ("no longer needs an answer", "At 17:05."))


def test_an_expert_advises_but_neither_asks_nor_adjusts(client_for):
    claim = make_lodged()
    referral = consult(claim)
    expert, advice = referral.expert, {"referral_id": referral.pk, "now": timezone.now()}
    assert f"Advise on {claim}" in client_for(expert).get("/console/").text
    with pytest.raises(Refused, match="already with"):
        consult(claim, expert)
    with pytest.raises(Refused, match="not, or are no longer, asked"):
        give_advice(text="Mine.", by=a_member(claim), **advice)
    for forbidden in (ask, adjust):
        with pytest.raises(PermissionDenied):
            forbidden(claim, by=expert)

    assert give_advice(text="Yes.", by=expert, **advice) == give_advice(
        text="Yes.", by=expert, **advice
    )
    assert "Advise on" not in client_for(expert).get("/console/").text
    client_for(a_secretary()).post(f"/console/claims/{claim}/referrals/{referral.pk}/end/")
    assert client_for(expert).get(f"/console/claims/{claim}/").status_code == 404
    assert "Yes." in client_for(a_member(claim)).get(f"/console/claims/{claim}/?part=papers").text


def test_only_advisers_who_can_see_the_claim_are_mailed():
    claim = make_lodged()
    committee = refer(claim)
    consult(claim, make_expert(committee))
    sub_committee = make_committee(members=1, parent=committee)
    clear_members(sub_committee, claim.party)
    referral = consult(claim, sub_committee)
    (member,) = members_of(sub_committee)
    assert [mail.recipient for mail in Mail.objects.filter(key__startswith="advice")] == [
        member.email
    ]
    assert give_advice(referral_id=referral.pk, text="No.", by=member, now=timezone.now()).referral


def test_the_completeness_check_follows_the_edition_and_explains_what_is_lacking():
    claim = make_lodged()
    assert "further_evidence" not in requirements_of(claim)
    assert "further_evidence" in requirements_of(make_lodged(priced_shutdown(edition="proposed")))
    check = {"claim_id": claim.pk, "by": a_secretary(), "now": timezone.now()}
    present = set(requirements_of(claim)) - {"evidence"}
    with pytest.raises(Refused, match="Say what is wrong"):
        check_completeness(present=present, **check)
    result = check_completeness(present=present, comment="The invoice is blank.", **check)
    assert result.lacks == ["Evidence in support"]
    assert check_completeness(present=requirements_of(claim), **check).lacks == []


def test_the_review_page_and_the_requests_take_as_many_queries_however_much_is_on_them(client_for):
    claim, serial = make_lodged(), count()
    member = a_member(claim)

    def add_papers():
        text = f"Number {next(serial)}"
        ask(claim, "system_operator", question=text)
        add_note(claim_id=claim.pk, text=text, by=member, now=timezone.now())
        referral = consult(claim)
        give_advice(referral_id=referral.pk, text=text, by=referral.expert, now=timezone.now())
        adjust(claim, bm_unit=claim.party.bm_units.get())

    assert_queries_do_not_grow(client_for(member), f"/console/claims/{claim}/", add_papers)
    assert_queries_do_not_grow(
        client_for(make_user(Role.SYSTEM_OPERATOR)),
        "/console/requests/",
        lambda: ask(claim, "system_operator", question=f"Number {next(serial)}"),
    )


def test_a_file_sent_with_an_answer_is_not_removed_as_unused(client_for):
    request, log = ask(make_lodged(), "system_operator"), SimpleUploadedFile("log.txt", b"17:05")
    operator = client_for(make_user(Role.SYSTEM_OPERATOR))
    operator.post(f"/console/requests/{request.pk}/", {"answer": "At 17:05.", "uploads": log})
    assert request.files.get().name == "log.txt"
