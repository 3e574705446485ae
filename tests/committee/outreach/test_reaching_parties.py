from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from claims.queries.deadlines import claim_deadline
from committee.outreach.actions.contacts import approve_contacts, chase_parties, propose_contacts
from committee.outreach.documents import read_contacts
from committee.outreach.models import Contact, ContactList
from committee.outreach.queries import parties_of
from p232site.accounts.models import Invitation, Role
from p232site.core.errors import Refused
from p232site.core.london import format_date
from p232site.jobs.models import Mail
from p232site.market.models import Party
from tests.support import claims, events
from tests.support.browser import assert_accessible, follow, press
from tests.support.committee import a_secretary
from tests.support.database import built_once
from tests.support.people import make_party, make_unit, make_user
from tests.support.sittings import as_secretary
from tests.support.uploads import check_file, confirmation

pytestmark = pytest.mark.django_db
CONTACTS = b"Party ID,Contact name,Email\nSILENT,Sam Example,Sam@Example.org\nUNKNOWN,,\n"


@pytest.fixture
@built_once
def event():
    event = claims.priced_shutdown()
    claims.make_lodged(event, make_party("DONE"))
    claims.make_draft(event, make_party("DRAFTING"))
    events.instruct(event, make_unit(make_party("SILENT")), make_unit(make_party("UNKNOWN")))
    return event


def reach(event):
    found = {party.code: party.reach for party in parties_of(event, timezone.now())}
    return [found[code] for code in ("DONE", "DRAFTING", "SILENT", "UNKNOWN")]


def invite(event):
    contacts = read_contacts(CONTACTS, event)
    listed = propose_contacts(event_id=event.pk, contacts=contacts, **as_secretary())
    approve_contacts(list_id=listed.pk, by=make_user(Role.ADMINISTRATOR), now=timezone.now())


def test_contacts_are_invited_once_an_administrator_approves(transactional_db, event, browse):
    administrator, clerk = browse(make_user(Role.ADMINISTRATOR)), browse(a_secretary())
    clerk.goto("/console/")
    assert "Nothing is waiting" not in clerk.content()
    follow(clerk, "with nobody to sign")
    clerk.get_by_text("Whether a Party has begun a draft").wait_for()
    assert_accessible(clerk)
    follow(clerk, "Upload contacts")
    file = {"name": "contacts.csv", "mimeType": "text/csv", "buffer": CONTACTS}
    clerk.locator("[type=file]").set_input_files(file)
    press(clerk, "Check the file")
    press(clerk, "Ask an administrator to invite them")
    clerk.get_by_text("Nobody is invited until").wait_for()
    assert reach(event) == ["lodged", "can_sign", "proposed", "no_contact"]
    assert not Invitation.objects.exists()

    administrator.goto("/console/")
    follow(administrator, "Approve 1 invitation")
    administrator.get_by_text("sam@example.org").wait_for()
    assert_accessible(administrator)
    press(administrator, "Send 1 invitation")
    administrator.get_by_text("Invitations being emailed: 1.").wait_for()

    assert reach(event) == ["lodged", "can_sign", "invited", "no_contact"]
    body = Mail.objects.get(recipient="sam@example.org").body
    assert event.name in body
    assert format_date(claim_deadline(event.claims.first())) in body
    assert not Contact.objects.exists()


def test_nobody_approves_their_own_list(event):
    both, now = make_user(Role.SECRETARIAT), timezone.now()
    both.role_grants.create(role=Role.ADMINISTRATOR)
    contacts = read_contacts(CONTACTS, event)
    listed = propose_contacts(event_id=event.pk, contacts=contacts, by=both, now=now)
    with pytest.raises(Refused, match="another administrator must approve"):
        approve_contacts(list_id=listed.pk, by=both, now=now)


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("NOBODY,Sam,sam@example.org", "NOBODY was not instructed"),
        ("SILENT,,sam@example.org", "needs both a name and an email"),
        ("SILENT,Sam,a@example.org; b@example.org", "is not one email address"),
        ("SILENT,Sam,A <a@example.org>; B <b@example.org>", "is not one email address"),
    ],
)
def test_a_wrong_row_is_named(event, row, problem):
    with pytest.raises(Refused, match=problem):
        read_contacts(f"Party ID,Contact name,Email\n{row}\n".encode(), event)


def test_one_address_for_two_parties_is_pointed_out(event, client_for):
    file = SimpleUploadedFile("c.csv", CONTACTS.replace(b",,", b",Sam,sam@example.org"))
    url = reverse("console:contacts_upload", args=[event.pk])
    page = client_for(a_secretary()).post(url, {"file": file}, follow=True)
    assert "sam@example.org would sign for, and see the claims of" in page.text


def test_confirming_contacts_twice_proposes_one_list(event, client_for):
    client, url = client_for(a_secretary()), reverse("console:contacts_upload", args=[event.pk])
    sent = confirmation(check_file(client, url, CONTACTS))
    client.post(url, sent, follow=True)
    assert "loaded already" in client.post(url, sent, follow=True).text
    assert ContactList.objects.count() == 1


def test_chasing_says_whom_it_could_not_reach(event):
    invite(event)
    batch = chase_parties(event_id=event.pk, **as_secretary())
    assert {party.code for party in batch.done} == {"DRAFTING", "SILENT"}
    assert "We have nobody to write to" in {p.code: why for p, why in batch.skipped}["UNKNOWN"]
    assert Mail.objects.filter(key__startswith="chase:").count() == 2
    assert chase_parties(event_id=event.pk, **as_secretary()).done == []


def test_a_lapsed_invitation_goes_back_to_an_administrator(event):
    invite(event)
    Invitation.objects.update(ends_at=timezone.now() - timedelta(days=1))
    assert reach(event)[2] == "lapsed"
    for _ in range(2):
        chase_parties(event_id=event.pk, **as_secretary())
    assert ContactList.objects.get().contacts.get().email == "sam@example.org"


def test_a_notice_says_truly_who_is_told(event, client_for, client):
    url, notice = reverse("console:event_notice", args=[event.pk]), {"title": "T", "text": "Word."}
    for _ in range(2):
        page = client_for(a_secretary()).post(url, notice, follow=True).text
    silent = reach(event).count("no_contact")
    assert "We are emailing the people of 2 Parties." in page
    assert f"{silent} instructed Parties have no account and have not been told" in page
    assert client.get(f"/events/{event.pk}/").text.count("Word.") == 1


def test_a_name_that_is_another_partys_is_warned_of(event, client_for):
    client = client_for(a_secretary())
    url = reverse("console:contacts_upload", args=[event.pk])
    names = dict(Party.objects.values_list("code", "name"))
    row = "Party ID,Party name,Contact name,Email\nSILENT,{},Sam Example,sam@example.org"
    page = check_file(client, url, row.format(names["UNKNOWN"]).encode())
    assert "which is another Party&#x27;s name (UNKNOWN)" in page.text
    page = check_file(client, url, row.format(names["SILENT"].upper()).encode())
    assert "Check the Party ID" not in page.text
