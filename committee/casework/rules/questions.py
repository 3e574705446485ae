"""Questions: where a figure could mean two sums, and a member must say which (COMMITTEE-7).

Each function here builds one kind of question from the figures as they stand. The first of its
readings changes nothing, and holds until the question is answered.
"""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from committee.casework.rules.adjustments import (
    VOLUME,
    WHOLE_CLAIM,
    Table,
    scale_to_total,
)
from committee.casework.rules.carried_findings import favours_party, paired_periods, starting_figure
from committee.casework.rules.ledger import Cell, Changes, Finding, Ledger, column, total_of
from p232site.core.amounts import (
    MONEY_PLACES,
    VOLUME_PLACES,
    ZERO,
    format_money,
    format_number,
    round_money,
)
from p232site.core.digests import digest_of_repr

ALL_COSTS = "costs"

# By the name that an answer stores. The Lead Party reads the chosen one in its notice.
READINGS = {
    "found": "the earlier finding stands",
    "stated": "it is allowed as now stated",
    "same": "the earlier finding changes it by the same amount as before",
    "returned": "what was refused before has come back in this figure",
    "moved": "what was refused under another heading has come back in this figure",
    "restored": "what the earlier claim was allowed when it was decided again is added",
    "as_before": "it is treated as it was before the earlier claim was decided again",
    "total": "the figure that the finding set stands",
    "change": "the finding changes it by the same amount as when it was made",
    "repeated": "the Security Period’s costs that it repeats are allowed on this claim",
    "left": "the Security Period’s costs are left to the claim that now states them",
    "follows": "it follows the volumes allowed, at the Party’s rate",
    "own": "nothing is taken off for a BM Unit that this Party did not lead throughout",
    "shared": "costs from the days on which another Party led a BM Unit are taken off",
}


@dataclass(frozen=True)
class Reading:
    """One thing that the figures might mean."""

    name: str
    figure: Decimal  # what the question's subject would come to
    effect: Decimal = ZERO  # what it would add to the net sum allowed, after every other finding
    changes: Changes = field(default_factory=dict, compare=False)

    @property
    def label(self) -> str:
        return READINGS[self.name]


@dataclass(frozen=True)
class Question:
    key: str  # a digest of its figures, so that an answer lapses when they change
    subject: str  # a heading, the volume or all costs
    cause: str
    figures: tuple[tuple[str, Decimal], ...]
    readings: tuple[Reading, ...]
    other_claims: tuple[str, ...] = ()  # other Parties' claims, which whoever answers must see

    def written(self, figure: Decimal) -> str:
        if self.subject == VOLUME:
            return f"{format_number(figure, VOLUME_PLACES)} MWh"
        return format_money(figure)

    def as_json(self) -> dict[str, Any]:
        """Return the question for an assessment's workings, without each reading's changes."""
        return vars(self) | {
            "figures": [[label, str(figure)] for label, figure in self.figures],
            "readings": [[each.name, str(each.figure), str(each.effect)] for each in self.readings],
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Question":
        return cls(
            key=stored["key"],
            subject=stored["subject"],
            cause=stored["cause"],
            figures=tuple((label, Decimal(figure)) for label, figure in stored["figures"]),
            readings=tuple(
                Reading(name, Decimal(figure), Decimal(effect))
                for name, figure, effect in stored["readings"]
            ),
            other_claims=tuple(stored["other_claims"]),
        )


class Found(NamedTuple):
    """What one heading was stated and allowed at, on an earlier claim."""

    reference: str
    stated: Decimal
    allowed: Decimal


class Rival(NamedTuple):
    """Another Party's latest /02 for some of the same BM Units (CLAIM-12)."""

    reference: str
    units: tuple[str, ...]
    costs: Mapping[str, Decimal]  # as allowed once it is determined, and until then as stated
    came_first: bool = True  # it led those units before this claim's Party, and claims no others


def on_changed_figures(
    figure: str, reference: str, last: Ledger, ledger: Ledger, moved: Decimal
) -> Question:
    """Ask what the last claim's findings mean for one heading of this claim.

    `moved` is how much of the heading's rise could be a cost that was refused under another.
    """
    stated, now = column(ledger.stated, figure), column(ledger.table, figure)
    same = dict(stated)
    for place, old in paired_periods(last.table, ledger.stated).items():
        change = sum((share.amount for share in last.shares.get((old, figure), ())), ZERO)
        if place == old or not favours_party(figure, change):
            same[place] += change
        if figure != VOLUME and stated[place] >= 0:
            same[place] = max(same[place], ZERO)
    readings: dict[str, Changes] = {
        "stated" if now == stated else "found": {},
        "stated": {(place, figure): stated[place] - now[place] for place in stated},
        "same": {(place, figure): same[place] - now[place] for place in stated},
        "moved": _towards(ledger, figure, sum(now.values()) - moved) if moved > 0 else {},
    }
    if figure not in last.touched():
        cause = "This heading has risen, and a cost refused under another is no longer there."
    elif stated == column(last.stated, figure):
        cause = "The figures have changed under another heading that the committee found on."
    else:
        cause = "The figures have changed since the committee’s finding on them."
    if stated.keys() != last.stated.keys():
        cause += " The periods differ too: the earlier figures are for those that it stated."
    found = Found(reference, total_of(last.stated, figure), total_of(last.table, figure))
    return _question(ledger, figure, cause, _compared(found, ledger, figure), readings)


def on_spent_finding(
    figure: str, found: Found, rise: Decimal, ledger: Ledger, moved: Decimal
) -> Question:
    """Ask once more about a finding that the Party had accepted, now that its heading has risen."""
    change, now = found.allowed - found.stated, total_of(ledger.table, figure)
    if change * rise < 0:
        name, change = "returned", min(abs(change), abs(rise)).copy_sign(change)
    else:
        name = "same"
    readings = {"stated": {}, name: _towards(ledger, figure, now + change)}
    readings["moved"] = _towards(ledger, figure, now - moved)
    cause = "The Party had accepted a finding on this heading, and the heading has since risen."
    return _question(ledger, figure, cause, _compared(found, ledger, figure), readings)


def on_redetermination(
    figure: str, found: Found, allowed_before: Decimal | None, ledger: Ledger
) -> Question:
    """Ask what it means that the last /02 was decided again after this one had been lodged.

    `allowed_before` is None if it had been ruled invalid.
    """
    cell = WHOLE_CLAIM, figure
    stated, now = ledger.stated[WHOLE_CLAIM][figure], ledger.table[WHOLE_CLAIM][figure]
    start = starting_figure(found.stated, found.allowed, stated)
    left_out = min(found.allowed - (allowed_before or ZERO), found.stated - stated)
    restored = starting_figure(found.stated, found.allowed, stated + max(left_out, ZERO))
    first = "restored" if now > start else "stated" if now == stated else "found"
    readings: dict[str, Changes] = {
        "restored": {cell: restored - now},
        "stated": {cell: stated - now},
    }
    if allowed_before is not None:
        readings["as_before"] = {cell: starting_figure(found.stated, allowed_before, stated) - now}
    readings = {first: {}} | {name: each for name, each in readings.items() if name != first}
    cause = f"{found.reference} was decided again after this claim was lodged."
    figures = _compared(found, ledger, figure)
    figures.insert(1, ("Allowed there at first", allowed_before or ZERO))
    return _question(ledger, figure, cause, figures, readings)


def on_overtaken_finding(
    finding: Finding, then: Decimal, before: Ledger, ledger: Ledger
) -> Question:
    """Ask whether a /02's own finding meant its total or its change, as what it acts on has moved.

    `then` is what its figures came to when it was made. `ledger` has it applied, and `before` not.
    """
    figures = finding.scope.figures
    now, total = total_of(before.table, *figures), total_of(ledger.table, *figures)
    stated = total_of(ledger.stated, *figures)
    same_change = min(max(now + total - then, min(total, ZERO)), max(stated, now, total))
    kept = before.copy()
    kept.apply(Finding("", finding.verdict, finding.scope, same_change))

    def to(table: Table) -> Changes:
        row = ledger.table[WHOLE_CLAIM]
        return {(WHOLE_CLAIM, name): table[WHOLE_CLAIM][name] - row[name] for name in figures}

    subject = figures[0] if len(figures) == 1 else ALL_COSTS
    cause = (
        "A finding on this claim set a figure, and what that finding acts on has since changed, as "
        "when an appeal on an earlier claim is won or an earlier finding is lifted or removed."
    )
    compared = [
        ("Stated", stated),
        ("Allowed when the finding was made", then),
        ("Set by the finding", total),
        ("Allowed now, without the finding", now),
    ]
    readings = {"total": {}, "change": to(kept.table), "stated": to(ledger.stated)}
    return _question(ledger, subject, cause, compared, readings, finding.key)


def on_lapsed_answer(answer: Finding, ledger: Ledger) -> Question:
    """Ask whether the figure that an answer gave still stands, now that its question has gone."""
    figures = answer.scope.figures
    now, stated = total_of(ledger.table, *figures), total_of(ledger.stated, *figures)
    readings = {"stated" if now == stated else "found": {}, "total": ledger.copy().apply(answer)}
    subject = figures[0] if len(figures) == 1 else ALL_COSTS
    cause = "An answer set a figure, and the figures that it was given on have since changed."
    compared = [("Answered", answer.total or ZERO), ("Without that answer", now)]
    return _question(ledger, subject, cause, compared, readings, answer.key)


def on_rated_costs(figure: str, then: Table, now: Table, ledger: Ledger) -> Question:
    """Ask whether a cost that came from a rate follows a finding on the volumes (VOLUME-4).

    `then` and `now` have what the rates make of the volumes before and after. A cost that a
    finding has already cut stays cut in proportion.
    """
    follows = {}
    for place, row in now.items():
        allowed, was = ledger.table[place][figure], then[place][figure]
        cost = round_money(allowed * row[figure] / was) if was else allowed + row[figure]
        follows[place, figure] = cost - allowed
    stated = total_of(ledger.stated, figure)
    first = "stated" if total_of(ledger.table, figure) == stated else "found"
    cause = "The Party worked this out from a rate, and a finding has since changed the volumes."
    figures = [("Stated", stated)]
    return _question(ledger, figure, cause, figures, {first: {}, "follows": follows})


def on_shared_units(rivals: Iterable[Rival], answers: Container[str], ledger: Ledger) -> Question:
    """Ask whether a /02 includes costs that another Party claims for the same BM Units.

    `answers` has the keys of those on its earlier claims that already take such costs off.
    """
    rivals, shared = list(rivals), {}
    for figure, allowed in ledger.table[WHOLE_CLAIM].items():
        cell = WHOLE_CLAIM, figure
        taken_off = (each.amount for each in ledger.shares.get(cell, ()) if each.key in answers)
        theirs = sum(each.costs[figure] for each in rivals if each.came_first)
        shared[cell] = -max(min(theirs + sum(taken_off, ZERO), allowed), ZERO)
    units = ", ".join(sorted({unit for rival in rivals for unit in rival.units}))
    cause = (
        f"Another Party also claims for {units}. Each can claim only for the days it led them. If "
        "this claim includes the other’s days, give the figure for its own from its evidence."
    )
    figures = [(f"On {each.reference}", sum(each.costs.values(), ZERO)) for each in rivals]
    if any(shared.values()):
        figures.append(("Of that, under this claim’s headings", -sum(shared.values(), ZERO)))
        cause += " Taking off the other claim’s sum would show that sum to this Party."
    figures.append(("Stated now", total_of(ledger.stated, *ledger.stated[WHOLE_CLAIM])))
    others = tuple(rival.reference for rival in rivals)
    readings = {"own": {}, "shared": shared}
    return _question(ledger, ALL_COSTS, cause, figures, readings, other_claims=others)


def on_repeated_costs(unsupported: Mapping[str, Decimal], ledger: Ledger) -> Question:
    """Ask about costs that an anticipation claim repeats from a claim that no longer stands."""
    cause = "It repeats Security Period costs from a claim that has since been amended or has gone."
    row = ledger.table[WHOLE_CLAIM]
    left = {}
    for name, amount in unsupported.items():
        already_cut = max(ledger.stated[WHOLE_CLAIM][name] - row[name], ZERO)
        left[WHOLE_CLAIM, name] = -max(amount - already_cut, ZERO)
    figures = [("Repeated", sum(unsupported.values(), ZERO))]
    figures.append(("Stated now", total_of(ledger.stated, *row)))
    return _question(ledger, ALL_COSTS, cause, figures, {"repeated": {}, "left": left})


def on_undirected_units(units: Iterable[str], ledger: Ledger) -> Question:
    """Ask about BM Units that a /02 covers, but that are not its Party's throughout (CLAIM-12)."""
    named = ", ".join(units)
    cause = f"The claim covers {named} on days for which this Party is not on record as leading it."
    figures = [("Stated now", total_of(ledger.stated, *ledger.stated[WHOLE_CLAIM]))]
    return _question(ledger, ALL_COSTS, cause, figures, {"own": {}}, named)


def _compared(found: Found, ledger: Ledger, figure: str) -> list[tuple[str, Decimal]]:
    return [
        (f"Stated on {found.reference}", found.stated),
        ("Allowed there", found.allowed),
        ("Stated now", total_of(ledger.stated, figure)),
    ]


def _towards(ledger: Ledger, figure: str, total: Decimal) -> dict[Cell, Decimal]:
    """Return the changes that bring a heading to `total`, each row moving by its size."""
    now = column(ledger.table, figure)
    places = VOLUME_PLACES if figure == VOLUME else MONEY_PLACES
    scaled = scale_to_total(total, list(now.values()), places)
    return {(place, figure): new - now[place] for place, new in zip(now, scaled, strict=True)}


def _question(
    ledger: Ledger,
    subject: str,
    cause: str,
    figures: list[tuple[str, Decimal]],
    readings: Mapping[str, Changes],
    about: str = "",
    other_claims: tuple[str, ...] = (),
) -> Question:
    """Build a question, leaving out each reading that comes to the same as an earlier one."""
    names = list(ledger.table[WHOLE_CLAIM]) if subject == ALL_COSTS else [subject]
    distinct: list[Reading] = []
    for name, changes in readings.items():
        real = {cell: amount for cell, amount in changes.items() if amount}
        figure = total_of(ledger.table, *names) + sum(real.values())
        if all(figure != each.figure for each in distinct):
            distinct.append(Reading(name, figure, changes=real))
    amounts = [(label, f"{amount:.3f}") for label, amount in figures]
    amounts += [
        (each.name, f"{each.figure:.3f} {sum(each.changes.values()):.3f}") for each in distinct
    ]
    key = digest_of_repr((subject, about, amounts))
    return Question(key, subject, cause, tuple(figures), tuple(distinct), other_claims)
