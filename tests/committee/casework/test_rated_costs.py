"""VOLUME-4: after lodging, a finding on the volumes raises a question about costs from rates."""

from decimal import Decimal

import pytest

from claims.actions.schedule import fill_from_data
from claims.schedules.rules.rates import Method
from committee.decisions.actions.proposals import proposal_for
from tests.support.casework import adjust, answer, assess, readings_of
from tests.support.claims import lodge, make_draft, make_lodged, signatory_of, soon_after


@pytest.fixture
def claim(db):
    """40 MWh at £100, where the price is £60."""
    draft = make_draft()
    who = {"by": signatory_of(draft.party), "now": soon_after(draft.event)}
    fill_from_data(claim_id=draft.pk, method=Method(per_mwh=Decimal(100)), **who)
    return lodge(draft)


def test_a_cut_in_the_volume_asks_whether_the_fuel_follows(claim):
    adjust(claim, "volume_mwh", 30)
    assert readings_of(claim) == {"fuel": {"stated": 2200, "follows": 1200}}
    answer(claim, "follows")
    assert (readings_of(claim), proposal_for(claim).findings.allowed) == ({}, 1200)

    adjust(claim, "volume_mwh", 20)
    assert readings_of(claim) == {"fuel": {"stated": 2800, "follows": 800}}


def test_fuel_that_was_already_cut_follows_in_proportion(claim):
    adjust(claim, "fuel", 3600)
    adjust(claim, "volume_mwh", 30)
    assert readings_of(claim) == {"fuel": {"found": 1800, "follows": 900}}


def test_a_later_finding_on_the_fuel_settles_it(claim):
    adjust(claim, "volume_mwh", 30)
    adjust(claim, "fuel", 3100)
    assert readings_of(claim) == {}


def test_costs_that_were_typed_raise_no_question(db):
    claim = make_lodged()
    adjust(claim, "volume_mwh", 30)
    assert readings_of(claim) == {}


def test_refusing_the_fuel_is_not_taken_for_a_slip(claim):
    adjust(claim, "fuel")
    assert not assess(claim).warnings
