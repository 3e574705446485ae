"""Where a heading starts on a claim that states costs already found on (COMMITTEE-7).

This is only where it starts. If the figures have changed, `questions` asks a member what is meant.
"""

from decimal import Decimal

from committee.casework.rules.adjustments import SAVINGS, VOLUME, WHOLE_CLAIM, Place, Table
from committee.casework.rules.ledger import Ledger, column
from p232site.core.amounts import ZERO


def starting_figure(last_stated: Decimal, last_allowed: Decimal, stated: Decimal) -> Decimal:
    """Return where a Fuel Security heading starts, given its whole cost to date."""
    if last_allowed > last_stated:
        return last_allowed if last_stated <= stated <= last_allowed else stated
    return min(stated, last_allowed) + max(stated - last_stated, ZERO)


def carry(figure: str, last: Ledger, ledger: Ledger) -> None:
    """Start one heading of `ledger` from the findings that `last` has on it."""
    stated, pairs = column(ledger.stated, figure), paired_periods(last.table, ledger.stated)
    if WHOLE_CLAIM in stated:
        was, allowed = last.stated[WHOLE_CLAIM][figure], last.table[WHOLE_CLAIM][figure]
        start = {WHOLE_CLAIM: starting_figure(was, allowed, stated[WHOLE_CLAIM])}
    else:
        start = _as_found(figure, last, stated, pairs)
    latest = [shares[-1].key for (_, name), shares in last.shares.items() if name == figure][-1]
    for place, amount in start.items():
        cell = place, figure
        shares = last.shares.get((pairs.get(place, place), figure), [])
        for share in shares:
            ledger.change(share.key, {cell: share.amount})
        rest = amount - ledger.table[place][figure]
        ledger.change(shares[-1].key if shares else latest, {cell: rest})


def favours_party(figure: str, change: Decimal) -> bool:
    """Whether a change to a figure raises the award. Savings and volume count against it."""
    return change < 0 if figure in (SAVINGS, VOLUME) else change > 0


def paired_periods(last: Table, now: Table) -> dict[Place, Place]:
    """Pair each row with the last claim's: the same one or, if an instruction moved, one that went.

    Rows of the same BM Unit are paired first, in order of time.
    """
    pairs = {place: place for place in now if place in last}
    gone, new = sorted(last.keys() - pairs), sorted(now.keys() - pairs)
    for unit in sorted({place[0] for place in new}):
        own = ([place for place in places if place[0] == unit] for places in (new, gone))
        pairs.update(zip(*own, strict=False))
    unpaired = sorted(set(gone) - set(pairs.values()))
    return pairs | dict(zip((each for each in new if each not in pairs), unpaired, strict=False))


def _as_found(
    figure: str, last: Ledger, stated: dict[Place, Decimal], pairs: dict[Place, Place]
) -> dict[Place, Decimal]:
    """Start a Black Start heading at what was allowed, for each unit that a finding touched."""
    allowed = column(last.table, figure)
    touched = {place[0] for place, name in last.shares if name == figure}
    start = {place: allowed[old] for place, old in pairs.items() if old[0] in touched}
    for place in start:
        # What was added for one period is not given to another that has taken its place.
        if pairs[place] != place and favours_party(figure, start[place] - stated[place]):
            start[place] = stated[place]
    # What was refused in every period is refused in any further period too.
    partly_allowed = {place[0] for place, amount in allowed.items() if amount}
    for place in stated.keys() - pairs.keys():
        if not partly_allowed or place[0] in touched - partly_allowed:
            start[place] = ZERO
    if figure == VOLUME:
        return start
    sign = -1 if figure == SAVINGS else 1
    was_cut = sign * (sum(allowed.values()) - sum(column(last.stated, figure).values())) < 0
    asks_no_more = sign * sum(stated[place] - amount for place, amount in start.items()) <= 0
    return {} if was_cut and asks_no_more else start
