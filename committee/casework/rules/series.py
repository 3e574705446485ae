"""What a claim inherits from the Party's earlier claims for the same costs (COMMITTEE-7)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from committee.casework.rules import questions as ask
from committee.casework.rules.adjustments import SAVINGS, VOLUME, WHOLE_CLAIM, Table
from committee.casework.rules.carried_findings import carry, starting_figure
from committee.casework.rules.ledger import Finding, Ledger, column, copy_of, total_of
from committee.casework.rules.questions import Found, Question, Rival
from p232site.core.amounts import ZERO

# Followed by a claim's reference, this is the key of a change that no one finding accounts for.
DETERMINED_ON = "determined:"


class Decided(NamedTuple):
    at: datetime
    costs: Mapping[str, Decimal] | None  # as allowed by heading, or None if it was ruled invalid


@dataclass(frozen=True)
class Form:
    """One lodged claim in a series. The fields after `at_rates` are for Fuel Security only."""

    reference: str
    stated: Table
    findings: Sequence[Finding] = ()
    is_live: bool = True
    amends: str | None = None
    # Gives the costs that the Party's rates would make of a table's volumes (VOLUME-4).
    at_rates: Callable[[Table], Table] | None = None
    anticipation: Mapping[str, Decimal] = field(default_factory=dict)  # part of what is stated
    is_anticipation: bool = False  # so it only repeats the Security Period's costs (CLAIM-11)
    anticipation_closed: bool = False  # it was lodged too late to add to those costs
    lodged_at: datetime | None = None
    is_determined: bool = False
    decisions: Sequence[Decided] = ()
    rivals: Sequence[Rival] = ()
    undirected_units: Sequence[str] = ()


class Spent(NamedTuple):
    """A finding that the Party accepted, by stating the heading at `level`."""

    found: Found
    level: Decimal


@dataclass
class Assessed:
    """A claim with findings applied: at first only those that it inherits, and then its own."""

    form: Form
    ledger: Ledger
    questions: list[Question] = field(default_factory=list)  # those not yet answered
    judged: set[str] = field(default_factory=set)  # the headings that its own findings concern
    spent: dict[str, Spent] = field(default_factory=dict)
    unsupported: Mapping[str, Decimal] = field(default_factory=dict)


def inherit(form: Form, earlier: Sequence[Assessed]) -> Assessed:
    """Start a claim from the findings on earlier ones, with a question wherever that is unsure."""
    start = Assessed(form, Ledger(form.stated, copy_of(form.stated)))
    start.unsupported = _unsupported_costs(form, [each.form for each in earlier])
    if not (sources := _sources(form, earlier)):
        return start
    touched = [name for name, last in sources.items() if name in last.ledger.touched()]
    for figure in touched:
        carry(figure, sources[figure].ledger, start.ledger)
    lifts = {finding.lifts for finding in form.findings if finding.lifts}
    start.judged = start.ledger.lift(lifts)

    rises = {
        name: _rise(name, form.stated, total_of(last.ledger.stated, name))
        for name, last in sources.items()
    }
    passes = _is_unchanged(form, touched, sources) or _accepts_findings(
        form, touched, sources, rises
    )
    unlifted = {name: _without(lifts, last.ledger) for name, last in sources.items()}
    gone = {name: _refused_and_gone(name, unlifted[name], start.ledger) for name in touched}
    for figure, last in sources.items():
        found = Found(
            last.form.reference,
            total_of(last.ledger.stated, figure),
            total_of(last.ledger.table, figure),
        )
        elsewhere = sum((gone[name] for name in gone if name != figure), ZERO)
        moved = ZERO if passes or figure in (SAVINGS, VOLUME) else min(elsewhere, rises[figure])
        moved, spent = max(moved, ZERO), last.spent.get(figure)
        if question := _since_redetermined(figure, found, last.form, start):
            start.questions.append(question)
        elif spent and figure not in touched and _rise(figure, form.stated, spent.level) > 0:
            rise = total_of(form.stated, figure) - spent.level
            question = ask.on_spent_finding(figure, spent.found, rise, start.ledger, moved)
            start.questions.append(question)
            continue
        elif moved or (figure in touched and not passes):
            before, ledger = unlifted[figure], start.ledger
            question = ask.on_changed_figures(figure, found.reference, before, ledger, moved)
            start.questions.append(question)
        # This is read only by a later claim, and only if no finding is left on the heading.
        accepted = found if figure in touched else spent and spent.found
        if accepted and figure not in start.judged:
            start.spent[figure] = Spent(accepted, total_of(form.stated, figure))
    return start


def _without(lifts: set[str], ledger: Ledger) -> Ledger:
    if lifts:
        ledger = ledger.copy()
        ledger.lift(lifts)
    return ledger


def _refused_and_gone(figure: str, last: Ledger, ledger: Ledger) -> Decimal:
    """Return how much of the cost refused under a heading is no longer stated there."""
    if figure in (SAVINGS, VOLUME):
        return ZERO
    was, stated = total_of(last.stated, figure), total_of(ledger.stated, figure)
    still_refused = stated - total_of(ledger.table, figure)
    return max(min(was - total_of(last.table, figure) - still_refused, was - stated), ZERO)


def _unsupported_costs(form: Form, earlier: Sequence[Form]) -> dict[str, Decimal]:
    """Return the Security Period's costs that an anticipation claim repeats from no live claim."""
    if not form.is_anticipation:
        return {}

    def during(each: Form | None, name: str) -> Decimal:
        return total_of(each.stated, name) - each.anticipation[name] if each else ZERO

    last = next((each for each in reversed(earlier) if each.is_live), None)
    excess = {name: during(form, name) - during(last, name) for name in form.anticipation}
    return {name: amount for name, amount in excess.items() if amount > 0}


def _sources(form: Form, earlier: Sequence[Assessed]) -> dict[str, Assessed]:
    """Return, for each heading, the claim whose findings on it this one inherits.

    That is the claim amended, or else the latest live one. A withdrawn or invalid claim lodged
    since takes its place only for the headings that it has findings on. An amended claim with a
    question still open counts as withdrawn, or amending would be a way to shed the question.
    """
    amended = {form.amends, *(each.form.amends for each in earlier)}
    figures, sources = next(iter(form.stated.values()), {}), dict[str, Assessed]()
    for each in earlier:
        is_last = each.form.is_live or (each.form.reference in amended and not each.questions)
        sources |= {name: each for name in figures if is_last or name in each.judged}
    # With nothing live to compare them with, other headings are compared with the latest claim.
    return {name: sources.get(name, earlier[-1]) for name in figures} if sources else {}


def _rise(figure: str, stated: Table, level: Decimal) -> Decimal:
    """Return how far a heading has moved from `level` in the Party's favour."""
    change = total_of(stated, figure) - level
    return -change if figure in (SAVINGS, VOLUME) else change


def _is_unchanged(form: Form, touched: list[str], sources: Mapping[str, Assessed]) -> bool:
    """Whether every heading that a finding touches is the same in both columns and every period."""
    return all(
        column(form.stated, name) == column(sources[name].form.stated, name)
        and form.anticipation.get(name) == sources[name].form.anticipation.get(name)
        for name in touched
    )


def _accepts_findings(
    form: Form, touched: list[str], sources: Mapping[str, Assessed], rises: Mapping[str, Decimal]
) -> bool:
    """Whether those headings all state exactly what was allowed, and nothing else rose."""
    states_allowed = all(
        column(form.stated, name) == column(sources[name].ledger.table, name) for name in touched
    )
    return states_allowed and not any(rises[name] > 0 for name in rises if name not in touched)


def _since_redetermined(figure: str, found: Found, last: Form, start: Assessed) -> Question | None:
    """Ask about a heading that changed when the last claim was decided again (CLAIM-6).

    Anticipation costs that this claim came too late to state start as restored.
    """
    form, decisions = start.form, last.decisions
    if not (last.is_determined and decisions[1:] and form.lodged_at):
        return None
    known = [each for each in decisions[1:] if each.at < form.lodged_at]
    before = (known or decisions[:1])[-1].costs
    if found.allowed == (before[figure] if before else ZERO):
        return None
    if before is None and form.anticipation_closed:
        cell, stated = (WHOLE_CLAIM, figure), total_of(form.stated, figure)
        could_not_state = max(last.anticipation[figure] - form.anticipation[figure], ZERO)
        restored = starting_figure(found.stated, found.allowed, stated + could_not_state)
        change = restored - total_of(start.ledger.table, figure)
        start.ledger.change(DETERMINED_ON + last.reference, {cell: change})
    question = ask.on_redetermination(
        figure, found, before[figure] if before else None, start.ledger
    )
    return question if question.readings[1:] else None
