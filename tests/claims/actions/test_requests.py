from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone

from claims.actions.reminders import send_reminders
from claims.actions.requests import answer_request, cancel_request
from claims.models import InformationRequest
from p232site.accounts.models import Membership, Role
from p232site.core.errors import Refused
from p232site.core.london import end_of_day
from p232site.jobs.models import Mail
from tests.support.claims import answer_with_file, ask_party, decide, make_lodged, secretary
from tests.support.people import make_preparer, make_user

pytestmark = pytest.mark.django_db


def test_a_request_is_answered_once_and_a_late_answer_is_marked():
    claim = make_lodged()
    request = ask_party(claim)
    assert ask_party(claim) == request
    answer = {"request_id": request.pk, "by": make_preparer(claim.party)}
    late = end_of_day(request.due_on)
    with pytest.raises(Refused, match="Write an answer"):
        answer_request(answer=" ", now=late, **answer)
    assert answer_request(answer="Main.", now=late, **answer).was_late
    assert answer_request(answer="Main.", now=late + timedelta(1), **answer).answered_at == late
    with pytest.raises(Refused, match="already answered"):
        answer_with_file(request)


def test_an_auditors_statement_must_be_attached():
    claim = make_lodged()
    request = ask_party(claim, kind="auditor")
    with pytest.raises(Refused, match="signed by the auditors"):
        answer_request(request_id=request.pk, answer="Soon", by=claim.signed_by, now=timezone.now())
    assert not answer_with_file(request).was_late


def test_cancelling_or_deciding_ends_a_request_but_a_later_one_stands():
    claim = make_lodged()
    cancelled, overtaken = ask_party(claim), ask_party(claim, question="And the fuel?")
    cancel_request(request_id=cancelled.pk, by=secretary(), now=timezone.now())
    decide(claim, "1")
    for request in (cancelled, overtaken):
        with pytest.raises(Refused, match="no longer needs an answer"):
            answer_with_file(request)
    later = ask_party(claim)
    assert list(InformationRequest.objects.outstanding()) == [later]


def test_the_party_knows_nothing_of_a_request_to_the_system_operator(client_for):
    claim, operator = make_lodged(), make_user(Role.SYSTEM_OPERATOR)
    request = ask_party(claim, addressee="system_operator")
    with pytest.raises(PermissionDenied):
        answer_with_file(request)
    answer_with_file(request, by=operator)

    client = client_for(claim.signed_by)
    page = client.get(claim.get_absolute_url())
    assert [step.title for step in page.context["timeline"]] == [
        "Signed and lodged",
        "Draft started",
    ]
    assert page.context["requests"] == []
    for name, pk in [("request", request.pk), ("enclosure", request.files.get().pk)]:
        assert client.get(reverse(f"claims:{name}", args=[claim, pk])).status_code == 404
    assert Mail.objects.get(subject__startswith="Request for").recipient == operator.email


def test_only_the_named_distributor_is_asked_and_never_one_who_acts_for_a_rival():
    claim = make_lodged()
    named, other = make_user(Role.DISTRIBUTOR), make_user(Role.DISTRIBUTOR)
    request = ask_party(claim, addressee="distributor", respondent=named)
    put_to = InformationRequest.objects.put_to
    assert (list(put_to(named)), list(put_to(other))) == ([request], [])

    Membership.objects.create(user=named, party=make_lodged(claim.event).party, role="preparer")
    assert not put_to(named).exists()
    with pytest.raises(Refused, match="acts for a Party in this event"):
        ask_party(claim, addressee="distributor", respondent=named)


@pytest.mark.parametrize("acts_for", ["a rival", "the claimant, no longer instructed"])
def test_an_operator_who_acts_for_a_party_in_the_event_is_neither_mailed_nor_reminded(acts_for):
    claim = make_lodged()
    impartial, interested = make_user(Role.SYSTEM_OPERATOR), make_user(Role.SYSTEM_OPERATOR)
    if acts_for == "a rival":
        party = make_lodged(claim.event).party
    else:
        party = claim.party
        claim.event.instructions.all().delete()
    Membership.objects.create(user=interested, party=party, role="preparer")
    Membership.objects.create(user=impartial, party=make_lodged().party, role="preparer")

    request = ask_party(claim, addressee="system_operator")
    send_reminders(end_of_day(request.due_on) - timedelta(hours=1))
    mail = Mail.objects.filter(key__contains=str(request.pk))
    assert [each.recipient for each in mail] == [impartial.email] * 2
    put_to = InformationRequest.objects.put_to
    assert (list(put_to(impartial)), list(put_to(interested))) == ([request], [])


def test_the_same_words_with_another_file_do_not_pass_for_a_repeat():
    request = ask_party(make_lodged())
    by = request.claim.signed_by
    answer_request(request_id=request.pk, answer="The main meter.", by=by, now=timezone.now())
    with pytest.raises(Refused, match="already answered"):
        answer_with_file(request, by=by)
