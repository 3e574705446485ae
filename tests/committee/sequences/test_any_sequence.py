"""Everyone acts in any order, and each account still comes to the true sum.

`truth.py` invents what really happened, and `reviewing.py` says how little the committee looks at.
"""

import os
from collections import Counter

import pytest
from django.db import transaction

from tests.committee.sequences import choosing
from tests.committee.sequences.choosing import OPENINGS
from tests.committee.sequences.reviewing import QUESTIONS
from tests.committee.sequences.settling import settle
from tests.committee.sequences.world import TODAY, Play, World

SEQUENCES, FREE_ACTIONS = len(OPENINGS), 12

_KINDS = """
    lodge, lodge on paper, amend, amend on paper, anticipation claim, withdraw, appeal,
    mistype, correct, move, drop, add again, accept the findings, mistype the volumes,
    move an instruction, reassign, sell after the event, sell the directed unit,
    record the event again, correct the first day, end the emergency, exclude a heading,
    load run SF, rebate, correct the price, correct Bank Rate, load shares,
    finding, refile, cut wrongly, restore, lift a finding, remove a finding, carried finding,
    find on lacking periods, set volumes as metered on II, volumes overtaken by a later run,
    answer by a reading, answer by a total, admit new evidence, mistype a finding,
    standard reasons, look again, block, request during a block, no quorum, motion lost,
    determine, recovery, rule invalid, reopen, allow an appeal, refuse an appeal,
    periods in another award, award flagged, prepare, repayment, approve, send, hold, cancel, pay,
    pay though cancelled, bounce, bounce an old payment, reshare
"""
MUST_HAPPEN = [kind.strip() for kind in _KINDS.split(",")]
MUST_HAPPEN += [f"question on {kind}" for kind in QUESTIONS]


def _run(play, opening):
    choosing.open_with(play, opening)
    for _ in range(FREE_ACTIONS):
        choosing.act(play)
    settle(play)


@pytest.mark.slow
def test_every_sequence_of_actions_comes_to_the_true_sum(db, time_machine, client_for):
    time_machine.move_to(TODAY, tick=False)
    world, done = World(time_machine, client_for), Counter()
    first = int(os.environ.get("P232_TEST_SEED", 232))
    count = int(os.environ.get("P232_TEST_SEQUENCES", SEQUENCES))
    for seed in range(first, first + count):
        time_machine.move_to(TODAY, tick=False)
        opening = OPENINGS[seed % len(OPENINGS)]
        play = Play(world, seed, done, black_start=opening.black_start)
        with transaction.atomic():
            try:
                _run(play, opening)
            except BaseException as failure:
                repeat = f"Repeat it with P232_TEST_SEED={seed} P232_TEST_SEQUENCES=1"
                failure.add_note("\n".join(["The steps:", *play.steps, repeat]))
                raise
            transaction.set_rollback(True)
    if count >= SEQUENCES:
        assert [each for each in MUST_HAPPEN if not done[each]] == [], "The search was too short."
