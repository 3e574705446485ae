from datetime import UTC, date, datetime, timedelta

import pytest

from p232site.audit.queries import entries_about
from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod
from p232site.market.actions.instructions import record_instructions, remove_instruction
from p232site.market.actions.qualifying_periods import qualify
from p232site.market.models import Event, Instruction
from p232site.market.queries.instructions import NewInstruction, instructed_periods
from tests.support.events import event_secretary, instruct, make_shutdown, resume
from tests.support.people import make_party, make_unit

DAY = date(2024, 6, 3)


def at(number):
    return SettlementPeriod(DAY, number).start


@pytest.mark.parametrize(
    ("basis", "first", "until", "counted", "reason"),
    [
        ("BC2.9.1.2(e)(i)", 12, 24, range(12, 24), ""),
        ("OC9.4.7.4", 20, 30, range(20, 30), ""),
        ("BC2.7", 12, 24, range(20, 24), "While the market is not suspended"),
        ("BC2.9", 12, 20, [], "While the market is not suspended"),
        ("BC2.9.1.2(e)(i)", 8, 34, range(10, 30), "Part of it lies outside"),
        ("BC2.9", 30, 34, [], "It lies outside"),
        ("BC2.9.1.2(e)(i)", 8, 10, [], "It lies outside"),
        ("other", 20, 24, [], "Only instructions under"),
    ],
)
def test_what_counts_depends_on_the_provision_and_the_suspension(
    basis, first, until, counted, reason
):
    event = Event(starts_at=at(10), suspended_from=at(20), ends_at=at(30))
    instruction = Instruction(basis=basis, starts_at=at(first), ends_at=at(until))
    qualify(instruction, event)
    assert [period.number for period in instruction.qualifying_periods()] == list(counted)
    assert instruction.disqualification.startswith(reason)
    assert bool(instruction.disqualification) == bool(reason)


@pytest.fixture
def unit(db):
    return make_unit(make_party())


def numbers(event, unit):
    return [period.number for period in instructed_periods(event, unit.lead_party_id)[unit]]


def test_a_party_has_each_period_it_was_instructed_in_once_and_no_rivals(unit):
    event = make_shutdown(make_unit(make_party()), began_at=at(10), periods=10)
    instruct(event, unit, starts_at=at(12) - timedelta(minutes=1), ends_at=at(14))
    instruct(event, unit, starts_at=at(13), ends_at=at(14) + timedelta(minutes=1))
    assert list(instructed_periods(event, unit.lead_party_id)) == [unit]
    assert numbers(event, unit) == [11, 12, 13, 14]


def test_what_counts_follows_the_end_of_the_event(unit):
    event = make_shutdown(unit, began_at=at(10), periods=4, ended=False)
    assert numbers(resume(event, at(12)), unit) == [10, 11]
    assert numbers(resume(event, at(20)), unit) == [10, 11, 12, 13]


def test_an_instruction_stays_with_the_party_that_led_the_unit(unit):
    event, party_id = make_shutdown(unit), unit.lead_party_id
    unit.lead_party = make_party()
    unit.save()
    assert list(instructed_periods(event, party_id)) == [unit]
    assert instructed_periods(event, unit.lead_party_id) == {}


def test_recording_an_instruction_again_does_not_double_it(unit):
    event = make_shutdown(unit)
    assert instruct(event, unit) == []
    assert event.instructions.count() == 1


@pytest.mark.parametrize(
    ("ends_at", "cause"),
    [(at(10), "must end after it starts"), (datetime(2042, 6, 3, tzinfo=UTC), "Check the date")],
)
def test_one_bad_instruction_stops_them_all(unit, ends_at, cause):
    event = make_shutdown(began_at=at(10))
    both = [NewInstruction(unit, "BC2.9", at(10), end) for end in (at(12), ends_at)]
    with pytest.raises(Refused, match=cause):
        record_instructions(event_id=event.pk, instructions=both, by=event_secretary(), now=at(20))
    assert not event.instructions.exists()


def test_a_removed_instruction_stays_in_the_audit_record(unit):
    event = make_shutdown(unit)
    remove_instruction(
        instruction_id=event.instructions.get().pk,
        reason="Wrong unit.",
        by=event_secretary(),
        now=event.ends_at,
    )
    assert instructed_periods(event, unit.lead_party_id) == {}
    details = entries_about(event).get(action="instruction.removed").details
    assert (details["bm_unit"], details["reason"]) == (unit.code, "Wrong unit.")
