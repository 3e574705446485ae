import pytest
from django.urls import reverse

from p232site.accounts.models import Role
from p232site.audit.models import Entry
from tests.support.casework import a_member, determine
from tests.support.claims import make_fuel_claim, make_lodged, signatory_of
from tests.support.payments import (
    approve,
    approver,
    give_shares,
    pay,
    prepare,
    preparer,
    redetermine,
)
from tests.support.people import make_party, make_signatory, make_user
from tests.support.queries import assert_queries_do_not_grow
from tests.support.uploads import check_file, confirmation, load_file

pytestmark = pytest.mark.slow


def test_the_party_sees_an_approved_payment_and_only_its_own_share(claim, client_for):
    give_shares(claim.event, ALPHA=-1, BRAVO=-3)
    url, party = reverse("payments:claim", args=[claim]), client_for(signatory_of(claim.party))
    payment = prepare(claim)
    assert "No payment has been instructed" in party.get(url).text

    approve(payment)
    page = party.get(url).text
    assert "£1,042,734.28" in page
    assert "£260,683.57" in page
    assert "BRAVO" not in page
    assert client_for(make_signatory(make_party())).get(url).status_code == 404


def test_instructions_are_listed_by_their_status(claim, client_for):
    payment, client = approve(prepare(claim)), client_for(preparer())
    for status in type(payment).Status:
        page = client.get(reverse("console:payment_instructions"), {"status__exact": status})
        assert (claim.reference in page.text) == (status == payment.status)


def test_files_exist_only_once_approved_and_only_for_the_secretariat(claim, client_for):
    payment = prepare(claim)
    url = reverse("console:payment_file", args=[payment.pk, "csv"])
    assert client_for(preparer()).get(url).status_code == 404

    approve(payment)
    assert client_for(preparer()).get(url).status_code == 200
    for outsider in (a_member(claim), signatory_of(claim.party), make_user(Role.ADMINISTRATOR)):
        assert client_for(outsider).get(url).status_code == 403


@pytest.mark.parametrize("page", ["payments", "payment_instructions", "payment_events"])
def test_lists_take_no_more_queries_for_more_rows(db, client_for, page):
    def add_award():
        claim = make_lodged()
        determine(claim)
        if page == "payment_instructions":
            give_shares(claim.event)
            prepare(claim)

    assert_queries_do_not_grow(client_for(preparer()), reverse(f"console:{page}"), add_award)


def test_the_overview_asks_the_other_person_to_approve(claim, client_for):
    def overview(user):
        return client_for(user).get(reverse("console:index")).text

    assert "Pay 1 Party in a run" in overview(preparer())
    prepare(claim)
    assert "Approve payment instructions" not in overview(preparer())
    assert "Approve payment instructions: 1 waiting" in overview(approver())


def test_credited_energy_must_be_for_the_seven_days_before_the_event(claim, client_for):
    def post(days):
        rows = "".join(f"BRAVO,{day}/01/2024,-5\n" for day in days)
        file = f"Party,Date,Volume\n{rows}".encode()
        url = reverse("console:shares_upload", args=[claim.event_id])
        return load_file(client_for(preparer()), url, file, settlement_run="SF")

    assert "row 8: Its date is not one of the days from 3 January 2024" in post(range(4, 11)).text
    assert "no rows for 9 January 2024" in post(range(3, 9)).text
    assert "The shares are loaded" in post(range(3, 10)).text
    loaded = claim.event.shares.last()
    assert loaded.weights == {"BRAVO": -35}
    post(range(3, 10))
    assert claim.event.shares.last() == loaded


def test_suppliers_shares_are_loaded_with_the_authoritys_direction(db, client_for):
    event = make_fuel_claim().event
    file = b"Party ID,Funding Share\nALPHA,62.5%\nBRAVO,37.5%\n"
    data = {"basis": "funding_shares", "source": "EX-DIRECTION-2"}
    url = reverse("console:shares_upload", args=[event.pk])
    page = load_file(client_for(preparer()), url, file, **data).text

    assert "62.500000%" in page
    assert "EX-DIRECTION-2" in page


def test_an_old_check_of_shares_does_not_undo_a_colleagues_correction(db, client_for):
    event, client = make_fuel_claim().event, client_for(preparer())
    url = reverse("console:shares_upload", args=[event.pk])

    def check(alpha):
        file = f"Party ID,Share\nALPHA,{alpha}\nBRAVO,{100 - alpha}\n".encode()
        return confirmation(check_file(client, url, file, basis="funding_shares", source="EX-2"))

    client.post(url, check(50), follow=True)
    used, unused = check(10), check(20)
    client.post(url, used, follow=True)
    client.post(url, check(30), follow=True)
    assert "loaded already" in client.post(url, used, follow=True).text
    assert "The records have changed" in client.post(url, unused, follow=True).text
    assert event.shares.last().weights == {"ALPHA": 30, "BRAVO": 70}


def test_every_page_that_shows_a_payment_is_audited(claim, client_for):
    key, client = prepare(claim).pk, client_for(approver())
    pages = {"payments": [], "payment_instructions": [], "claim_payments": [claim]}
    pages |= {f"payment{step}": [key] for step in ("", "_approve", "_cancel", "_paid")}
    for name, arguments in pages.items():
        before = Entry.objects.count()
        assert client.get(reverse(f"console:{name}", args=arguments)).status_code == 200
        assert Entry.objects.count() == before + 1, name


def test_the_partys_page_takes_no_more_queries_for_more_payments(claim, client_for):
    fuel = iter(["900000", "800000", "700000", "600000"])

    def add_payment():
        redetermine(claim, fuel=next(fuel))
        pay(approve(prepare(claim)))

    url = reverse("payments:claim", args=[claim])
    assert_queries_do_not_grow(client_for(signatory_of(claim.party)), url, add_payment)
