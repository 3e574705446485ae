"""What happens next: one of a few openings, and then actions drawn by weight.

Left to chance, a short search seldom gets as far as a second appeal or a second payment. An opening
fixes only the order of the first actions. Its figures and slips are drawn like any others.
"""

from datetime import timedelta
from typing import NamedTuple

from tests.committee.sequences import bank, deciding, parties, records, reviewing
from tests.committee.sequences.world import NothingToActOn

# Each action, and how often it is drawn: on the blackout, and under the direction.
ACTIONS = {
    "lodge": (parties.lodge, 8, 7),
    "amend": (parties.amend, 6, 3),
    "anticipation": (parties.lodge_anticipation, 0, 0.7),
    "accept": (parties.accept_findings, 1, 1.5),
    "withdraw": (parties.withdraw, 1.5, 1),
    "appeal": (parties.appeal, 4, 4),
    "move": (records.move_instruction, 1.5, 0),
    "reassign": (records.reassign, 1, 0),
    "sell_later": (records.sell_afterwards, 0.5, 0),
    "sell": (records.sell_directed_unit, 0, 0.3),
    "record_again": (records.record_again, 0.3, 0),
    "first_day": (records.correct_first_day, 0.4, 0),
    "end": (records.end_emergency, 0, 0.4),
    "exclude": (records.exclude, 1, 0),
    "price": (records.correct_price, 1, 0),
    "rebate": (records.rebate, 0.3, 1),
    "shares": (records.load_shares, 1, 0.4),
    "rate": (records.load_bank_rate, 0.6, 0),
    "review": (reviewing.review, 3, 2),
    "relent": (reviewing.relent, 1, 2),
    "reasons": (deciding.write_reasons, 1.5, 1),
    "slip": (deciding.mistype_a_finding, 0.3, 0.3),
    "determine": (deciding.determine, 5, 10),
    "invalid": (deciding.rule_invalid, 1, 0.8),
    "split": (deciding.fail_to_agree, 0.3, 0.3),
    "reopen": (deciding.reopen, 1, 0.5),
    "flagged": (deciding.reopen_flagged, 2, 0),
    "allow": (deciding.allow_appeal, 4, 3),
    "refuse": (deciding.refuse_appeal, 1.5, 1),
    "prepare": (bank.prepare, 8, 5),
    "approve": (bank.approve, 4, 3),
    "send": (bank.send, 2, 1),
    "pay": (bank.pay, 5, 4),
    "cancel": (bank.cancel, 1.5, 1),
    "pay_cancelled": (bank.pay_though_cancelled, 2, 1.5),
    "bounce": (bank.bounce, 1.5, 1.5),
    "reshare": (bank.reshare, 1, 1),
}


class Opening(NamedTuple):
    black_start: bool
    certain: str  # the mishaps that are otherwise left to chance
    actions: str


OPENINGS = [
    Opening(
        True,
        "volumes price rate excludable",
        "lodge review amend exclude determine prepare approve send cancel pay_cancelled rate "
        "price flagged determine prepare approve pay bounce shares reshare move",
    ),
    Opening(
        False,
        "careful cut one_heading",
        "lodge determine lodge review appeal allow determine determine",
    ),
    Opening(
        True,
        "paper cut refile",
        "lodge review move amend review withdraw lodge move determine prepare approve first_day "
        "send appeal refuse reassign lodge split determine record_again sell_later",
    ),
    Opening(
        False,
        "typo fair one_heading",
        "lodge review accept amend determine lodge determine prepare approve pay bounce pay "
        "rebate lodge determine prepare approve pay",
    ),
    Opening(
        False,
        "careful fair block",
        "lodge reasons slip determine determine sell lodge invalid lodge determine end",
    ),
    Opening(
        False,
        "careful fair one_heading first_cut total",
        "lodge determine lodge review relent withdraw end lodge anticipation amend review",
    ),
]


def open_with(play, opening):
    """Begin, and take each of the opening's actions that has something to act on."""
    play.certain = set(opening.certain.split())
    records.begin(play)
    for name in opening.actions.split():
        _try(play, name)
    play.certain, play.is_opening = set(), False


def act(play):
    weights = [action[1 if play.black_start else 2] for action in ACTIONS.values()]
    while not _try(play, *play.random.choices(list(ACTIONS), weights)):
        pass


def _try(play, name):
    play.world.clock.shift(timedelta(seconds=1))
    try:
        ACTIONS[name][0](play)
    except NothingToActOn:
        return False
    bank.check_accounts(play)
    return True
