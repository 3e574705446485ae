"""Each Party claims for the days on which it led a directed unit (EVENT-7)."""

from datetime import UTC, date, datetime

import pytest
from django.core.management import call_command

from claims.queries.claim_windows import windows_under
from p232site.core.errors import Refused
from p232site.jobs.models import Mail
from p232site.market.queries.lead_parties import Ownership, at_odds_with_register
from tests.support.casework import answer, determine, readings_of, refer
from tests.support.claims import make_fuel_claim
from tests.support.events import (
    correct,
    event_secretary,
    make_fuel_security,
    make_shutdown,
    name_leads,
    redate,
    strike_out,
)
from tests.support.jobs import run_jobs
from tests.support.payments import give_shares, load_rates, prepare
from tests.support.people import make_party, make_signatory, make_unit
from tests.support.reference import register

pytestmark = pytest.mark.django_db


def jan(day):
    return date(2024, 1, day)


def midnight(day):
    return datetime(2024, 1, day, tzinfo=UTC)


def direct(unit):
    """Given on the 8th, for a Security Period from the 10th to the end of the 19th."""
    return make_fuel_security(unit, began_at=midnight(10), days=10)


def days(direction):
    """Each Party's span, as the days of the month at whose start it begins and ends."""
    return [
        (each.lead_party.code, each.qualifying_from.day, each.qualifying_until.day)
        for each in direction.instructions.qualifying()
    ]


def is_disputed(direction):
    return any(at_odds_with_register(direction.instructions.all()))


@pytest.fixture
def seller():
    return make_party("SELLER")


@pytest.fixture
def buyer():
    return make_party("BUYER")


@pytest.fixture
def unit(seller):
    return make_unit(seller, "T_SOLD")


@pytest.fixture
def direction(unit):
    return direct(unit)


@pytest.fixture
def sold(direction, unit, buyer):
    register(unit, buyer, effective_from=jan(14))
    return direction


@pytest.mark.parametrize("loaded_first", [True, False])
@pytest.mark.parametrize(
    ("sales", "expected"),
    [
        ({14: "BUYER"}, [("SELLER", 10, 14), ("BUYER", 14, 20)]),
        ({9: "BUYER"}, [("SELLER", 8, 9), ("BUYER", 9, 20)]),
        ({20: "BUYER"}, [("SELLER", 10, 20)]),
        ({12: "BUYER", 19: "THIRD"}, [("SELLER", 10, 12), ("BUYER", 12, 19), ("THIRD", 19, 20)]),
        ({12: "BUYER", 15: "SELLER"}, [("SELLER", 10, 12), ("BUYER", 12, 15), ("SELLER", 15, 20)]),
    ],
)
def test_the_register_divides_the_days(seller, buyer, unit, loaded_first, sales, expected):
    parties = {each.code: each for each in (seller, buyer, make_party("THIRD"))}
    direction = None if loaded_first else direct(unit)
    for day, code in sales.items():
        register(unit, parties[code], effective_from=jan(day))
    direction = direction or direct(unit)
    assert days(direction) == expected
    assert not is_disputed(direction)


def test_the_buyer_is_told_and_each_party_signs_for_its_own_days(
    direction, seller, buyer, unit, client_for
):
    people = [make_signatory(seller), make_signatory(buyer)]
    register(unit, buyer, effective_from=jan(14))

    mailed = Mail.objects.filter(key__startswith="hand-over:")
    assert {mail.recipient for mail in mailed} == {each.email for each in people}
    assert direction.text in client_for(people[1]).get("/start/", follow=True).text
    windows = [(each.party, each.stage) for each in windows_under(direction.instructions.all())]
    assert len(windows) == 3
    assert set(windows) == {(seller, "anticipation"), (seller, "final"), (buyer, "final")}
    for party, first, end in [(seller, 10, 14), (buyer, 14, 20)]:
        claim = make_fuel_claim(direction, party)
        [signed] = claim.signed_copy.content["instructions"]
        assert signed["from"].startswith(f"{first} January")
        assert claim.instructions().get().qualifying_until == midnight(end)
        assert signed["until"].startswith("14 January") == (party == seller)


def test_the_sellers_award_stays_payable_while_it_has_any_days(direction, seller, buyer, unit):
    load_rates()
    give_shares(direction.event)
    sellers = make_fuel_claim(direction, seller)
    determine(sellers)
    run_jobs()
    payment = prepare(sellers)
    register(unit, buyer, effective_from=jan(14))
    payment.refresh_from_db()
    assert (payment.principal, payment.held_because) == (1000, "")

    name_leads(direction, unit, buyer)
    payment.refresh_from_db()
    assert payment.held_because
    name_leads(direction, unit, seller, (jan(14), buyer))
    payment.refresh_from_db()
    assert payment.held_because == ""


@pytest.mark.slow
def test_a_buyer_that_states_the_whole_cost_is_awarded_only_the_rest(
    direction, seller, buyer, unit
):
    load_rates()
    give_shares(direction.event)
    early = {"stage": "interim", "now": midnight(13)}
    sellers = make_fuel_claim(direction, seller, fuel="1000000", **early)
    assert determine(sellers).outcome.award == 1_000_000
    register(unit, buyer, effective_from=jan(14))

    buyers = make_fuel_claim(direction, buyer, fuel="1500000")
    refer(buyers, sellers.referrals.get().committee)
    assert readings_of(buyers) == {"costs": {"own": 1_500_000, "shared": 500_000}}
    answer(buyers, "shared")
    assert determine(buyers).outcome.award == 500_000
    run_jobs()
    payments = [prepare(claim) for claim in (sellers, buyers)]
    assert [(each.principal, each.held_because) for each in payments] == [
        (1_000_000, ""),
        (500_000, ""),
    ]
    assert call_command("recompute").startswith("No differences")


def test_a_register_that_undoes_a_sale_waits_for_a_person(sold, seller, buyer, unit, client_for):
    secretary, task = (
        client_for(event_secretary()),
        f"Confirm who led T_SOLD under direction {sold}",
    )
    assert task not in secretary.get("/console/").text
    register(unit, seller, effective_from=jan(1))
    assert days(sold) == [("SELLER", 10, 14), ("BUYER", 14, 20)]
    assert task in secretary.get("/console/").text

    address = f"/console/events/{sold.event_id}/directions/{sold.pk}/units/{unit.pk}/"
    offered = secretary.get(address).context["form"].initial
    assert offered == {"first": "SELLER"}
    secretary.post(address, offered | {"reason": "The sale fell through."})
    assert days(sold) == [("SELLER", 10, 20)]
    assert list(sold.event.once_instructed.all()) == [buyer]
    assert task not in secretary.get("/console/").text


def test_a_sale_dated_before_the_direction_waits_for_a_person(direction, buyer, unit, client_for):
    register(unit, buyer, effective_from=jan(2))
    assert (days(direction), is_disputed(direction)) == ([("SELLER", 10, 20)], True)

    secretary = client_for(event_secretary())
    address = f"/console/events/{direction.event_id}/directions/{direction.pk}/units/{unit.pk}/"
    answers = {"first": "seller", "party_1": "buyer", "reason": "The date is a seasonal one."}
    assert "Give both the Party and its day" in secretary.post(address, answers).text
    secretary.post(address, answers | {"day_1": "16/1/2024"})
    assert days(direction) == [("SELLER", 10, 16), ("BUYER", 16, 20)]
    assert not is_disputed(direction)


def test_a_day_that_the_secretariat_named_outlasts_a_later_sale(sold, seller, buyer, unit):
    name_leads(sold, unit, seller, (jan(12), buyer))
    register(unit, make_party("THIRD"), effective_from=jan(17))
    assert days(sold) == [("SELLER", 10, 12), ("BUYER", 12, 17), ("THIRD", 17, 20)]
    assert not is_disputed(sold)


def test_a_reason_answers_only_what_the_register_then_said(
    sold, seller, unit, django_assert_num_queries
):
    name_leads(sold, unit, seller)
    correct(sold.event, ends_at=midnight(21))
    assert (days(sold), is_disputed(sold)) == ([("SELLER", 10, 21)], False)

    register(unit, make_party("THIRD"), effective_from=jan(17))
    held, ownership = list(sold.instructions.select_related("direction")), Ownership([unit.pk])
    with django_assert_num_queries(0):
        [change] = at_odds_with_register(held, ownership)
    assert (change.to_party.code, days(sold)) == ("THIRD", [("SELLER", 10, 21)])


def test_a_register_that_catches_up_with_the_secretariat_changes_nothing(
    direction, seller, buyer, unit
):
    name_leads(direction, unit, seller, (jan(12), buyer))
    register(unit, buyer, effective_from=jan(15))
    assert days(direction) == [("SELLER", 10, 12), ("BUYER", 12, 20)]
    assert not is_disputed(direction)


@pytest.mark.parametrize("was_named", [False, True])
def test_the_days_follow_a_correction_to_the_events_end(direction, seller, buyer, unit, was_named):
    register(unit, buyer, effective_from=jan(22))
    if was_named:
        name_leads(direction, unit, seller)
    event = correct(direction.event, ends_at=midnight(25))
    assert days(direction) == [("SELLER", 10, 22), ("BUYER", 22, 25)]
    correct(event, ends_at=midnight(18))
    assert (days(direction), is_disputed(direction)) == ([("SELLER", 10, 18)], False)


def test_the_days_follow_a_correction_to_the_directions_dates(sold, seller, client_for):
    make_fuel_claim(sold, seller)
    assert days(redate(sold, ends_at=midnight(13))) == [("SELLER", 10, 13)]
    assert days(redate(sold, given_at=midnight(15), starts_at=midnight(16))) == [("BUYER", 16, 20)]
    assert not is_disputed(sold)

    address = f"/console/events/{sold.event_id}/directions/{sold.pk}/correct/"
    dates = {"given_at": "8/1/2024 09:00", "starts_at": "11/1/2024 00:00", "reason": "Misread."}
    client_for(event_secretary()).post(address, dates)
    assert days(sold) == [("SELLER", 11, 14), ("BUYER", 14, 20)]


def test_hand_overs_that_cannot_be_right_are_refused(sold, seller, buyer, unit):
    for hand_overs, refusal in [
        ([(jan(8), buyer)], "give only later hand-overs"),
        ([(jan(20), buyer)], "leave out the hand-over on 20 January 2024"),
        ([(jan(12), seller)], "already led the unit"),
        ([(jan(12), buyer), (jan(12), seller)], "cannot both take the unit over"),
    ]:
        with pytest.raises(Refused, match=refusal):
            name_leads(sold, unit, seller, *hand_overs)
    with pytest.raises(Refused, match="first record that one Party led it throughout"):
        strike_out(sold.instructions.last())
    assert days(sold) == [("SELLER", 10, 14), ("BUYER", 14, 20)]


def test_a_black_start_instruction_stays_with_the_seller(seller, buyer, unit):
    event = make_shutdown(unit, began_at=midnight(10), periods=96)
    register(unit, buyer, effective_from=jan(11))
    assert event.instructions.get().lead_party == seller
    assert not any(at_odds_with_register(event.instructions.all()))


def test_a_party_that_took_over_in_the_security_period_has_no_anticipation_costs(sold, buyer):
    with pytest.raises(Refused, match="no anticipation period in which you led"):
        make_fuel_claim(sold, buyer, anticipation="400")
