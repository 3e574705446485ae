"""A committee that knows the truth, but looks only where it has cause to.

It checks an entry once. If the entry is wrong, it changes the product's figure by the error, and
does not ask whether that figure was right. So whatever the product carries wrongly from an earlier
claim, with no question or obstacle, reaches the award.

It works a heading out afresh only when the product asks about it, or the Party appeals on it.
"""

import re
from collections import defaultdict
from decimal import Decimal

from django.utils import timezone

from claims.rules.checks import UNLIKE_METERED
from claims.schedules.queries.stored_lines import read_lines
from claims.schedules.rules.lines import Line
from committee.casework.actions import findings
from committee.casework.actions.answers import answer_question
from committee.casework.actions.assessments import assessment_of, start_assessment
from committee.casework.models import Assessment
from committee.casework.rules.adjustments import VOLUME
from committee.decisions.actions.proposals import proposal_for
from p232site.core.periods import SettlementPeriod
from tests.committee.sequences import parties
from tests.committee.sequences.truth import WHOLE
from tests.support import casework

# A few words from the cause of each kind of question.
QUESTIONS = {
    "changed figures": "The figures have changed|a cost refused under another",
    "a spent finding": "had accepted a finding",
    "a redetermination": "was decided again",
    "an overtaken total": "what that finding acts on has since changed",
    "a lapsed answer": "An answer set a figure",
    "repeated costs": "It repeats Security Period costs",
    "a shared unit": "Another Party also claims|not on record as leading",
}


def review(play, form=None):
    """Review a claim, after any open one before it in its series. Return its proposal."""
    form = form or play.pick(f for f in play.truth.forms if f.state == "open" and f.seen is None)
    for earlier in play.truth.before(form):
        if earlier.state == "open" and earlier.seen is None:
            Review(play, earlier).run()
    return Review(play, form).run()


def relent(play):
    """The Party proves a wrongly cut cost while a claim that states it is still open."""
    form = play.pick(f for f in play.truth.forms if f.state == "open" and _cut_on(f))
    review(play, form)
    Review(play, form).restore()
    review(play, form)


def _cut_on(form):
    return sorted(entry for entry in form.entries if entry.cost.number in form.doubted)


class Review:
    def __init__(self, play, form):
        self.play, self.truth, self.form, self.claim = play, play.truth, form, play.claim(form)
        self.places = play.truth.places_of(form.party)
        self.headings = (*parties.headings(play), *[parties.EXCLUDABLE] * play.black_start)

    def run(self):
        self.play.note("review", self.form.name)
        if self.form.seen is None:
            start_assessment(str(self.form.key))  # as the worker would have done
            self._recall()
        proposal = self._answer_questions()
        if self._check_new_entries() | self._check_new_periods(proposal):
            proposal = self._answer_questions()
        return self._heed_flags(proposal)

    @property
    def acting(self):
        return {"claim_id": self.form.key, "by": self.play.world.members[0], "now": timezone.now()}

    # What it has seen

    def _recall(self):
        """Bring forward what was seen on the Party's earlier forms."""
        form, earlier = self.form, self.truth.before(self.form)
        rivals = [f for f in self.truth.forms if f.party != form.party and f.stands and f.seen]
        # What it has allowed a unit's seller is not new when the buyer states it too.
        theirs = {e for f in rivals for e in f.entries if e.cost.bearer == f.party}
        form.seen = theirs & form.entries
        if not (reviewed := [each for each in earlier if each.seen is not None]):
            return
        last = reviewed[-1]
        form.seen, form.unread = form.seen | last.seen, set(last.unread)
        form.revisit = set(last.revisit)
        form.refiled, form.doubted = set(last.refiled), dict(last.doubted)
        was_under = {(e.cost, e.pounds): e.heading for e in last.entries & last.seen}
        for entry in form.entries - last.entries:
            if heading := was_under.get((entry.cost, entry.pounds)):
                form.seen.add(entry)
                form.came_from[entry] = heading
        # A form shows only totals. If an entry arrives under one that has not risen, nothing in
        # the figures could give it away, and so it has to be found among the invoices.
        for other in [last, *[each for each in earlier if each.stands][-1:]]:
            arrived = form.entries - other.entries
            form.seen -= {e for e in arrived if form.stated(e.heading) <= other.stated(e.heading)}

    def _right_heading(self, entry):
        return entry.cost.heading if entry.cost.number in self.form.refiled else entry.heading

    def _worth(self, entry):
        is_cut = entry.cost.number in self.form.doubted
        return 0 if is_cut else self.truth.due(entry.cost, self.form.party)

    def _judged(self, place, heading):
        """One figure, with each entry seen at what it is worth and the rest as stated."""
        total = 0
        for entry in (each for each in self.form.entries if each.cost.unit == place[0]):
            if entry in self.form.seen:
                total += self._worth(entry) if self._right_heading(entry) == heading else 0
            elif entry.heading == heading:
                total += entry.pounds
        return total

    def _afresh(self, headings, among):
        return {cell: self._judged(*cell) for cell in among if cell[1] in headings}

    # The product's figures

    def _allowed(self):
        """The figures as the last proposal or finding left them."""
        assessment = Assessment.objects.filter(claim=self.claim).first() or Assessment()
        if not self.play.black_start:
            costs = assessment.costs or {name: self.form.stated(name) for name in self.headings}
            return {(WHOLE, name): Decimal(costs[name]) for name in self.headings}
        lines = read_lines(assessment.schedule or self.claim.schedule)
        counted = [line for line in lines if line.place in self.places]
        return {(ln.place, name): getattr(ln, name) for ln in counted for name in self.headings}

    def _find(self, wanted):
        """Make findings that bring these figures to these sums. Return the findings."""
        allowed, made = self._allowed() if wanted else {}, []
        for unit, heading in sorted({(place[0], heading) for place, heading in wanted}):
            cells = sorted(cell for cell in allowed if (cell[0][0], cell[1]) == (unit, heading))
            pairs = [(allowed[cell], wanted.get(cell, allowed[cell])) for cell in cells]
            if all(was == now for was, now in pairs):
                continue
            if len(set(pairs)) == 1:
                made.append(self._adjust(heading, sum(now for _, now in pairs), unit))
                continue
            for (place, _), (was, now) in zip(cells, pairs, strict=True):
                if was != now:
                    made.append(self._adjust(heading, now, unit, SettlementPeriod(*place[1:])))
        return made

    def _adjust(self, heading, total, unit, period=None):
        self.play.note("finding", f"{unit} {period.number if period else ''} {heading} {total}")
        scope = {"bm_unit": self.play.world.units.get(unit), "first": period, "last": period}
        details = {"by": self.acting["by"], "reason": f"See paper {len(self.play.steps)}."}
        return casework.adjust(self.claim, heading, total or None, **scope, **details)

    def _change_by(self, changes):
        """Move the figures, whatever they are, by so much for each unit and heading."""
        if not any(changes.values()):
            return []
        figures = self._allowed().items()
        moved = {cell: was + changes.get((cell[0][0], cell[1]), 0) for cell, was in figures}
        return self._find(moved)

    # Costs and periods that it has not seen

    def _check_new_entries(self):
        play, form, changes = self.play, self.form, defaultdict(int)
        units = {place[0] for place in self.places}
        new = sorted(entry for entry in form.entries - form.seen if entry.cost.unit in units)
        first_met = [entry for entry in new if entry.cost.number not in play.ever_seen]
        for entry in new:
            if (
                entry in first_met
                and entry.heading != entry.cost.heading
                and play.chance(0.7, "refile")
            ):
                play.note("refile", entry.cost.number)
                form.refiled.add(entry.cost.number)
            changes[entry.cost.unit, entry.heading] -= entry.pounds
            changes[entry.cost.unit, self._right_heading(entry)] += self._worth(entry)
            form.seen.add(entry)
            play.ever_seen.add(entry.cost.number)
        made = self._change_by(changes)
        good = [entry for entry in first_met if self._worth(entry)]
        odds = 0 if "fair" in play.certain else 0.25
        is_first = "first_cut" in play.certain and len(play.truth.forms) == 1
        if good and (is_first or play.chance(odds, "cut")):
            entry = play.pick(good)
            play.note("cut wrongly", entry.cost.number)
            cut = self._change_by(
                {(entry.cost.unit, self._right_heading(entry)): -self._worth(entry)}
            )
            form.doubted[entry.cost.number] = cut[0].pk if cut else None
            made += cut
        return bool(made)

    def _check_new_periods(self, proposal):
        """Find on periods that the claim lacks, or that counted for nothing when last read."""
        form, lacking = self.form, []
        if any("leaves out" in obstacle for obstacle in proposal.obstacles):
            lacking = sorted(self.places - {place for place, _ in self._allowed()})
            self.play.note("find on lacking periods", [(at[0], at[2]) for at in lacking])
            lines = [
                Line(
                    *place,
                    **{name: Decimal(self._judged(place, name)) for name in self.headings},
                    volume_mwh=self.truth.volumes[place],
                )
                for place in lacking
            ]
            findings.revise_schedule(lines=lines, reason="From the station log.", **self.acting)
        back = [(place, name) for place in self.places & form.unread for name in self.headings]
        made = self._find(self._afresh(self.headings, back))
        form.unread = (form.unread | form.read | form.places) - self.places
        form.read = set(self.places)
        return bool(lacking or made)

    # What the product flags

    def _answer_questions(self):
        follow_up, self.form.revisit = self.form.revisit, set()
        for _ in range(30):
            proposal = proposal_for(self.claim)
            if proposal.questions:
                follow_up |= self._answer(proposal.questions[0])
            elif follow_up and self._find(self._afresh(follow_up, self._allowed())):
                follow_up = set()
            else:
                return proposal
        raise AssertionError(f"The questions on {self.form.name} never end.")

    def _answer(self, question):
        """Answer truthfully. Return the headings that the answer alone may not have put right."""
        [kind] = [kind for kind, words in QUESTIONS.items() if re.search(words, question.cause)]
        readings = {each.name: f"{each.figure}" for each in question.readings}
        self.play.note(f"question on {kind}", f"{question.subject} {readings}")
        if question.subject == VOLUME:
            true = sum(self.truth.volumes[place] for place in self.places)
            self._give(question, [r for r in question.readings if r.figure == true], true)
            self._set_volumes_as_metered()
            return set()
        if kind == "repeated costs":  # They are real, and this form is the first to be decided.
            self._give(question, [r for r in question.readings if r.name == "repeated"], None)
            return set()
        form, before = self.form, self._allowed()
        asked = {question.subject}
        if kind == "a shared unit":  # The other Party's costs are seen here, if nowhere else.
            theirs = {entry for entry in form.entries if entry.cost.bearer != form.party}
            form.seen |= theirs
            asked = {entry.heading for entry in theirs}
        # It follows each cost that has left the heading, or that it allows under another.
        routes = [{was, self._right_heading(entry)} for entry, was in form.came_from.items()]
        routes += [{e.heading, self._right_heading(e)} for e in form.entries & form.seen]
        related = asked.union(*(route for route in routes if route & asked))
        form.seen -= {entry for entry in form.seen - form.entries if entry.heading in asked}

        def shortfall(headings):
            return sum(now - before[cell] for cell, now in self._afresh(headings, before).items())

        true = [
            reading
            for reading in question.readings
            if reading.effect == shortfall(related if reading.name == "moved" else asked)
        ]
        if kind == "a shared unit":
            true = true or question.readings[:1]
        elif self.play.chance(0.1, "total"):  # It may type the figure that a reading offers.
            true = []
        self._give(question, true, sum(self._afresh(asked, before).values()))
        moved = {cell[1] for cell, now in self._allowed().items() if now != before[cell]}
        # A total settles a heading of a /02, but not how a /01 shares it among its periods.
        return (related | moved) - (set() if self.play.black_start else {question.subject})

    def _give(self, question, readings, total):
        answer = {"reading": readings[0].name} if readings else {"total": Decimal(total)}
        self.play.note(f"answer by {'a reading' if readings else 'a total'}", answer)
        answer_question(question=question.key, reason="The invoices.", **answer, **self.acting)

    def _set_volumes_as_metered(self):
        if findings.lines_as_metered(assessment_of(self.claim)):
            run = "SF" if "SF" in self.play.runs_loaded else "II"
            self.play.note(f"set volumes as metered on {run}")
            findings.find_volumes_as_metered(reason="Elexon’s data.", **self.acting)

    def _heed_flags(self, proposal):
        obstacles, found = " ".join(proposal.obstacles), self.play.done.total()
        if "excludes the heading" in obstacles:
            self._adjust(parties.EXCLUDABLE, 0, "")
        if "is not what the latest run shows" in obstacles:
            self.play.note("volumes overtaken by a later run")
            self._set_volumes_as_metered()
        elif any(warning.topic == UNLIKE_METERED for warning in proposal.warnings):
            self._set_volumes_as_metered()
        return proposal if found == self.play.done.total() else self._answer_questions()

    # Appeals

    def restore(self):
        """Give back each cost that was wrongly cut: by lifting the finding, if it is just that."""
        for entry in _cut_on(self.form):
            key = self.form.doubted[entry.cost.number]
            steps = self._answer_questions().findings.steps
            for form in [self.form, *self.truth.after(self.form)]:
                form.doubted.pop(entry.cost.number, None)
                # No figure shows that a cut under another heading was of this same cost.
                same = {e.heading for e in form.entries if e.cost.number == entry.cost.number}
                form.revisit |= same - {entry.heading} if form.seen else set()
            worth, heading = self._worth(entry), self._right_heading(entry)
            step = next((each for each in steps if each.key == str(key)), None)
            is_plain = step and step.cost_change == -worth and not self.play.black_start
            is_plain = is_plain and step.finding.lower().count(heading)
            self.play.note("restore", entry.cost.number)
            if is_plain and step.source == "carried":
                self.play.note("lift a finding")
                findings.lift_finding(adjustment_id=key, reason="Proved.", **self.acting)
            elif is_plain:
                self.play.note("remove a finding")
                findings.remove_adjustment(adjustment_id=key, **self.acting)
            else:
                self._change_by({(entry.cost.unit, heading): worth})

    def admit(self, entries):
        """Take new evidence on appeal: a cost that the form left out, or one that was rebated."""
        form, numbers = self.form, {entry.cost.number for entry in entries}
        self.play.note("admit new evidence", sorted(numbers))
        form.entries = frozenset(
            {e for e in form.entries if e.cost.number not in numbers} | entries
        )
        form.seen |= entries
        self._find(self._afresh({self._right_heading(e) for e in entries}, self._allowed()))
