import random
from decimal import Decimal
from itertools import combinations

import pytest

from committee.disclosure.rules import Audience, Figure, Sum, leaks, terms_of

A, B, C, D, E = (Figure(party, Decimal(100 * 3**party)) for party in range(5))


def total(*figures, less=(), step=0):
    return Sum("a sum", Audience.PUBLIC, terms_of(figures, less), Decimal(step))


def found(given, *proposed, fewest=3, hidden=None):
    every = leaks(given, proposed, fewest=fewest, hidden=hidden)
    return {(tuple(sorted(leak.parties)), leak.at_risk) for leak in every}


def test_three_parties_hide_each_other_but_one_with_three_figures_does_not():
    assert found([], total(A, B, C)) == set()
    assert found([], total(A, Figure(0, Decimal(7)), Figure(0, Decimal(20)))) == {((0,), 127)}
    assert found([], total(A, B, Figure(2, Decimal(0)))) == {((0, 1), 300)}


def test_a_figure_that_takes_every_sum_to_reach_is_found():
    given = [total(A, B, C), total(B, C, D), total(A, C, D)]
    # Any two differ by two Parties, so only a single Party counts here.
    assert found(given[:2], given[2], fewest=2) == set()
    assert {parties for parties, _ in found(given, total(A, B, D), fewest=2)} == {
        *((0,), (1,), (2,), (3,))
    }


def test_what_was_given_away_before_is_not_reported_again_but_helps_the_reader():
    assert found([total(A)], total(A)) == set()
    assert found([total(A)], total(A, B, C)) == {((1, 2), 900)}


def test_a_member_subtracts_all_that_is_not_hidden():
    assert found([], total(A, B, C, D), fewest=2, hidden={1}) == {((1,), 300)}
    assert found([], total(A, B, C, D), fewest=2, hidden={1, 2}) == set()


def test_only_the_change_is_at_risk_when_a_figure_is_revised():
    assert found([total(A, B, E)], total(A, B, Figure(4, E.amount + 5))) == {((4,), 5)}


@pytest.mark.parametrize(("step", "expected"), [(1000, {((3,), 2700)}), (2700, set())])
def test_rounding_either_sum_hides_only_what_is_no_larger_than_the_step(step, expected):
    assert found([total(A, B, C, step=step)], total(A, B, C, D)) == expected
    assert found([total(A, B, C)], total(A, B, C, D, step=step)) == expected


def test_a_sum_that_went_out_rounded_is_news_when_it_is_exact():
    assert found([total(A, step=1000)], total(A)) == {((0,), 100)}


def rank(sums, figures):
    rows = [[each.terms.get(figure, 0) for figure in figures] for each in sums]
    count = 0
    while rows:
        row = rows.pop()
        if (at := next((n for n, value in enumerate(row) if value), None)) is not None:
            rows = [[a * row[at] - b * r[at] for a, b in zip(r, row, strict=True)] for r in rows]
            count += 1
    return count


def brute_force(given, proposed, fewest, hidden):
    """Every set of too few Parties about whom alone the reader gains an equation."""
    figures = {f for each in given + proposed for f in each.terms if f.party in hidden}

    def equations(sums, parties):
        return rank(sums, figures) - rank(sums, [f for f in figures if f.party not in parties])

    few = (set(each) for size in range(1, fewest) for each in combinations(hidden, size))
    return [each for each in few if equations(given + proposed, each) > equations(given, each)]


def an_event(chance):
    """Releases and runs, as up to seven Parties claim, revise, withdraw and are awarded."""
    parties, amounts = range(chance.randint(3, 7)), (Decimal(50**n) for n in range(99))
    claimed, awarded, paid, sums = {}, {}, {}, []
    for _ in range(chance.randint(1, 5)):
        for party in parties:
            if (roll := chance.random()) < (0.15 if party in claimed else 0.7):
                claimed[party] = Figure(party, next(amounts))
            elif party in claimed and roll < 0.2:
                del claimed[party]
            elif party in claimed and roll < 0.7:
                awarded[party] = chance.choice([claimed[party], Figure(party, next(amounts))])
        run = [party for party in awarded if chance.random() < 0.7]
        before = [paid[party] for party in run if party in paid]
        paid |= {party: awarded[party] for party in run}
        sums += [total(*claimed.values()), total(*awarded.values())]
        sums.append(total(*(awarded[party] for party in run), less=before))
    return parties, [each for each in sums if chance.random() < 0.8]


def test_the_guard_agrees_with_brute_force_on_small_events():
    outcomes = []
    for seed in range(300):
        chance = random.Random(seed)
        parties, sums = an_event(chance)
        given, proposed = sums[: (cut := -chance.randint(1, 2))], sums[cut:]
        fewest = chance.choice([2, 3, 3, 4])
        hidden = {party for party in parties if seed % 2 or chance.random() < 0.6}

        every = leaks(given, proposed, fewest=fewest, hidden=hidden)

        expected = brute_force(given, proposed, fewest, hidden)
        assert all(leak.parties in expected for leak in every), seed
        assert all(any(leak.parties <= each for leak in every) for each in expected), seed
        outcomes.append(bool(expected))
    assert 75 < sum(outcomes) < 225  # Both answers are well tried.
