"""Working out what a claim is allowed: inherited findings first, then answers, then its own."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from claims.schedules.rules.rates import RATE_NAMES
from committee.casework.rules import questions as ask
from committee.casework.rules.adjustments import (
    SAVINGS,
    VOLUME,
    WHOLE_CLAIM,
    Place,
    Table,
    cost_and_volume,
)
from committee.casework.rules.ledger import Changes, Finding, cost_and_volume_of, total_of
from committee.casework.rules.questions import Question, Reading
from committee.casework.rules.series import DETERMINED_ON, Assessed, Form, inherit
from p232site.core.amounts import ZERO
from p232site.core.digests import digest_of_repr

# A change in cost, and one in volume.
Effect = tuple[Decimal, Decimal]


@dataclass
class Working(Assessed):
    """A claim with all its findings applied. Each mapping is by the key of a finding."""

    carried: dict[str, Effect] = field(default_factory=dict)
    own: dict[str, Effect] = field(default_factory=dict)  # without any answer that has lapsed
    acted_on: dict[str, str] = field(default_factory=dict)  # a digest of the figures before it
    volume_set_by: dict[Place, str] = field(default_factory=dict)


def assess(
    series: Sequence[Form],
    instructed: Container[Place] | None = None,
    value_volumes: Callable[[Table], Decimal] = lambda table: ZERO,
) -> Working:
    """Work through a series in the order lodged, and return the working of its last claim.

    Only `instructed` rows count towards a reading's effect. `value_volumes` gives a table's B.
    """
    earlier: list[Working] = []
    shared = {each.key for form in series for each in form.findings if each.reading == "shared"}
    for form in series[:-1]:
        earlier.append(_Assessor(inherit(form, earlier), shared).working())
        if form.is_determined and form.decisions and (allowed := form.decisions[-1].costs):
            # What was determined stands, even if it was worked out under an earlier rule.
            row = earlier[-1].ledger.table[WHOLE_CLAIM]
            rest = {(WHOLE_CLAIM, name): allowed[name] - row[name] for name in row}
            earlier[-1].ledger.change(DETERMINED_ON + form.reference, rest)
    working = _Assessor(inherit(series[-1], earlier), shared, instructed, value_volumes).working()
    as_made = [finding.key for form in series for finding in form.findings] + list(working.carried)
    working.carried = {key: working.carried[key] for key in as_made if key in working.carried}
    return working


@dataclass
class _Assessor:
    start: Assessed
    shared_unit_answers: set[str]
    instructed: Container[Place] | None = None
    value_volumes: Callable[[Table], Decimal] = lambda table: ZERO

    def working(self) -> Working:
        working = self._apply_findings()
        weighed = [self._with_effects(question, working) for question in working.questions]
        working.questions = [question for question in weighed if question]
        return working

    def _with_effects(self, question: Question, working: Working) -> Question | None:
        """Try each reading. Return None if a later finding makes them all come to the same."""
        current = self._counted(working.ledger.table)
        readings, outcomes = [], set()
        for reading in question.readings:
            table = self._counted(self._apply_findings({question.key: reading}).ledger.table)
            outcomes.add(outcome := cost_and_volume(table))
            effect = outcome[0] - cost_and_volume(current)[0]
            if question.subject == VOLUME:
                effect -= self.value_volumes(table) - self.value_volumes(current)
            readings.append(replace(reading, effect=effect))
        is_about_units = question.readings[0].name == "own"
        return (
            replace(question, readings=tuple(readings))
            if len(outcomes) > 1 or is_about_units
            else None
        )

    def _counted(self, table: Table) -> Table:
        instructed = table if self.instructed is None else self.instructed
        return {place: row for place, row in table.items() if place in instructed}

    def _apply_findings(self, trial: dict[str, Reading] | None = None) -> Working:
        """Apply the claim's own findings, supposing any `trial` reading to be the answer."""
        start, form = self.start, self.start.form
        working = Working(form, start.ledger.copy(), [], set(start.judged), dict(start.spent))
        ledger, trial = working.ledger, trial or {}
        for key, changes in ledger.changes_by_finding().items():
            working.carried[key] = cost_and_volume_of(changes.items())
        for question in start.questions:
            _settle(question, working, trial)
        if start.unsupported:
            _settle(ask.on_repeated_costs(start.unsupported, ledger), working, trial)
        if form.rivals:
            _settle(
                ask.on_shared_units(form.rivals, self.shared_unit_answers, ledger), working, trial
            )
        asked_about = {unit for rival in form.rivals for unit in rival.units}
        if units := [unit for unit in form.undirected_units if unit not in asked_about]:
            _settle(ask.on_undirected_units(units, ledger), working, trial)
        working.volume_set_by = {
            place: shares[-1].key
            for (place, name), shares in ledger.shares.items()
            if name == VOLUME
        }
        # Rates are asked about once the volumes are settled, so that a later finding can answer.
        on_volumes = (
            at for at, each in enumerate(form.findings, 1) if VOLUME in each.scope.figures
        )
        settled = max(on_volumes, default=0)
        _apply_each(form.findings[:settled], working, trial)
        self._ask_about_rates(working, trial)
        _apply_each(form.findings[settled:], working, trial)
        return working

    def _ask_about_rates(self, working: Working, trial: dict[str, Reading]) -> None:
        """Ask about each heading whose rate gives another sum on the volumes now allowed."""
        ledger, form, inherited = working.ledger, working.form, self.start.ledger
        if form.at_rates is None or VOLUME not in ledger.touched() | inherited.touched():
            return
        now = form.at_rates(ledger.table)
        revisions = {each.key for each in form.findings if each.revised}
        for figure in (*RATE_NAMES, SAVINGS):
            # An inherited finding on the cost was made knowing the inherited volumes.
            then = form.at_rates(
                inherited.table if figure in inherited.touched() else ledger.stated
            )
            moved = {
                place: row
                for place, row in now.items()
                if place in then and row[figure] != then[place][figure]
                if not any(each.key in revisions for each in ledger.shares.get((place, figure), ()))
            }
            if moved:
                _settle(ask.on_rated_costs(figure, then, moved, ledger), working, trial)


def _apply_each(findings: Sequence[Finding], working: Working, trial: dict[str, Reading]) -> None:
    for finding in findings:
        if finding.lifts:
            working.own[finding.key] = ZERO, ZERO
        elif not finding.question:
            _apply(finding, working, trial)
        elif finding.total is not None and finding.key not in working.own:
            _ask_again(finding, working, trial)


def _ask_again(lapsed: Finding, working: Working, trial: dict[str, Reading]) -> None:
    """Keep a figure that an answer gave from lapsing with nobody asked about it."""
    question, findings = ask.on_lapsed_answer(lapsed, working.ledger), list(working.form.findings)
    later = [
        each
        for each in findings[findings.index(lapsed) + 1 :]
        if each.scope.figures == lapsed.scope.figures and not (each.lifts or each.revised)
    ]
    is_asked = any(q.subject == question.subject and q.readings[1:] for q in working.questions)
    if any(each.question == question.key for each in later) or not (later or is_asked):
        _settle(question, working, trial)


def _apply(finding: Finding, working: Working, trial: dict[str, Reading]) -> None:
    ledger, figures, then = working.ledger, finding.scope.figures, finding.figure_before
    places = sorted(finding.places_in(ledger.table))
    acted_on = [
        f"{ledger.table[at][name]:.3f}" for at in places if at in ledger.table for name in figures
    ]
    working.acted_on[finding.key] = digest_of_repr(acted_on)
    before = ledger.copy() if then is not None else ledger
    changes = ledger.apply(finding)
    _record(finding, changes, working)
    if not finding.revised:
        working.judged.update(figures)
        working.spent = {name: each for name, each in working.spent.items() if name not in figures}
    if VOLUME in figures:
        revised = [place for place in places if finding.is_metered or (place, VOLUME) in changes]
        working.volume_set_by |= dict.fromkeys(revised if finding.revised else places, finding.key)
    if then is not None and then != total_of(before.table, *figures):
        _settle(ask.on_overtaken_finding(finding, then, before, ledger), working, trial)


def _settle(question: Question, working: Working, trial: dict[str, Reading]) -> None:
    """Apply the answer to a question, or else list it as open."""
    ledger = working.ledger
    answer = next((each for each in working.form.findings if each.question == question.key), None)
    if answer is None:
        working.questions.append(question)
        ledger.change("", trial.get(question.key, question.readings[0]).changes)
        return
    if answer.reading:
        changes = next(each.changes for each in question.readings if each.name == answer.reading)
        ledger.change(answer.key, changes)
    else:
        changes = ledger.apply(answer)
    working.judged.update(answer.scope.figures)
    _record(answer, changes, working)


def _record(finding: Finding, changes: Changes, working: Working) -> None:
    working.own[finding.key] = cost_and_volume_of(changes.items())
    working.judged.update(figure for _, figure in changes)
