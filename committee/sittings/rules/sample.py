"""Which claims a member must review before a block is put (COMMITTEE-13)."""

from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from math import ceil
from random import Random
from uuid import UUID

LARGEST, ONE_IN = 10, 10


def choose_sample(
    sizes: Mapping[UUID, Decimal],
    blocks: Iterable[Collection[UUID]],
    drawn_before: Collection[UUID],
    chance: Random,
) -> set[UUID]:
    """Return the ten largest claims of each possible block, and a random tenth of the rest.

    A claim that was in an earlier draw is not in this one, but can still be among the largest.
    """
    largest = {
        key
        for block in blocks
        for key in sorted(block, key=lambda key: (-sizes[key], key))[:LARGEST]
    }
    rest = sorted(key for key in sizes if key not in largest and key not in drawn_before)
    return largest.union(chance.sample(rest, ceil(len(rest) / ONE_IN)))
