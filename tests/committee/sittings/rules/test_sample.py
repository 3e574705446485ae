from decimal import Decimal
from random import Random
from uuid import UUID

import pytest

from committee.sittings.rules.sample import choose_sample


def claims(count):
    return {UUID(int=size): Decimal(size) for size in range(1, count + 1)}


@pytest.mark.parametrize(
    ("count", "chosen"), [(0, 0), (4, 4), (10, 10), (11, 11), (21, 12), (300, 39)]
)
def test_the_sample_is_the_ten_largest_and_a_tenth_of_the_rest_rounded_up(count, chosen):
    sizes = claims(count)
    sample = choose_sample(sizes, [sizes], (), Random(1))
    assert len(sample) == chosen
    assert sample >= set(list(sizes)[-10:])


def test_any_of_the_rest_can_be_drawn():
    sizes = claims(30)
    samples = [choose_sample(sizes, [sizes], (), Random(seed)) for seed in range(100)]
    assert set().union(*samples) == set(sizes)


def test_a_claim_drawn_before_is_chosen_again_only_as_one_of_a_blocks_largest():
    sizes = claims(40)
    keys = list(sizes)
    assert choose_sample(sizes, [keys, keys[:3]], keys, Random(1)) == {*keys[:3], *keys[-10:]}
