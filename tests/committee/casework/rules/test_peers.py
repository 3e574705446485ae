from decimal import Decimal

import pytest

from committee.casework.rules.peers import (
    COST,
    Entry,
    Peers,
    Rate,
    outlying_units,
    per_mw_and_hour,
    per_mwh,
    pooled,
    why_unplaced,
)


def unit(party, claimed, allowed=None, fuel_type="Gas"):
    rates = [{COST: Rate(Decimal(each), Decimal(1))} for each in (claimed, allowed or claimed)]
    return Entry(party, f"T_{party}", fuel_type, *rates)


def placed(entry, *others):
    return Peers([entry, *others], fewest=3, ratio=Decimal(2)).placing(entry, COST)


GAS = [unit(1, "90"), unit(2, "100"), unit(3, "130")]


@pytest.mark.parametrize(
    ("volume", "largest", "expected"),
    [
        ("3", "1", Decimal("33.33")),
        ("0", "0", "No volume"),
        ("-3", "1", "Imports"),
        ("0.001", "50", "Exports and imports"),
        ("0", "50", "Exports and imports"),
    ],
)
def test_a_cost_per_mwh_needs_exports(volume, largest, expected):
    rate = per_mwh(Decimal(100), Decimal(volume), Decimal(largest))
    assert (rate.lacking or rate.value) == expected


def test_standby_is_spread_over_capacity_and_the_hours_claimed():
    assert per_mw_and_hour(Decimal(300), Decimal(100), 3).value == 2
    assert per_mw_and_hour(Decimal(300), Decimal(0), 3).lacking == "No capacity"
    assert per_mw_and_hour(Decimal(0), Decimal(100), 0).lacking == "No standby"


def test_a_claims_rate_is_weighted_and_leaves_out_units_with_none():
    rates = [
        Rate(Decimal(100), Decimal(1)),
        Rate(Decimal(1800), Decimal(9)),
        Rate(lacking="Imports"),
    ]
    assert pooled(rates).value == 190


@pytest.mark.parametrize(
    ("rate", "place", "is_outlier"),
    [
        ("200", 1, False),
        ("200.01", 1, True),
        ("100", 2, False),
        ("50", 4, False),
        ("49.99", 4, True),
    ],
)
def test_a_unit_is_ranked_dearest_first_against_the_median(rate, place, is_outlier):
    placing = placed(unit(9, rate), *GAS)
    rank = placing.claimed
    assert (rank.place, rank.among, rank.median, placing.is_outlier) == (place, 4, 100, is_outlier)


def test_only_other_parties_units_of_the_same_type_are_peers():
    assert placed(unit(9, "400", fuel_type="Diesel"), *GAS).claimed.lacking == "Too few peers"
    assert placed(unit(9, "400"), *GAS, *[unit(9, "400")] * 5).claimed.median == 100
    untyped = [unit(party, "100", fuel_type="") for party in range(5)]
    assert placed(*untyped).claimed.lacking == "No fuel type"


def test_a_cut_cures_an_outlier_and_moves_no_other_units_place():
    cut = unit(9, "400", allowed="10")
    assert (placed(cut, *GAS).claimed.place, placed(cut, *GAS).allowed.place) == (1, 4)
    assert list(outlying_units([placed(cut, *GAS)])) == []
    assert placed(GAS[2], *GAS[:2], cut).allowed.place == 2


def test_a_claim_says_why_its_units_could_not_be_compared():
    gas, untyped = placed(unit(9, "100"), *GAS), placed(unit(9, "100", fuel_type=""), *GAS)
    assert [why_unplaced(units) for units in ([gas], [untyped], [gas, untyped], [])] == [
        *("", "no fuel type", "no fuel type for part of it", "no volume claimed")
    ]


def test_any_cost_stands_out_where_the_peers_have_none():
    placing = placed(unit(9, "5"), *(unit(party, "0") for party in range(3)))
    assert (placing.is_outlier, placing.allowed.multiple) == (True, None)
    assert placing.height > 1000


def test_a_wild_rate_still_warns_where_no_unit_has_a_fuel_type():
    wild, *others = (unit(n, rate, fuel_type="") for n, rate in enumerate(["900", *["100"] * 3]))
    peers = Peers([wild, *others], fewest=3, ratio=Decimal(2))
    [warning] = outlying_units([peers.placing_for_warning(wild)])
    assert "3 peers that you can see (also with no fuel type) is £100.00" in warning.sentence
