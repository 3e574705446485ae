"""Honest but clumsy Lead Parties. Each step is one that the rules allow, so none may be refused."""

from collections import defaultdict
from decimal import Decimal

from django.utils import timezone

from claims.actions.drafts import save_statement, start_amendment, start_claim
from claims.actions.fuel_security import save_costs, save_period
from claims.actions.lifecycle import issue_outcome
from claims.actions.schedule import save_schedule
from claims.schedules.rules.lines import Line
from committee.outreach.actions.paper import lines_as_text
from committee.sittings.actions import agenda
from p232site.files.actions.storage import store_file
from tests.committee.sequences.truth import Cost, Entry, Form
from tests.committee.sequences.world import DAY, PARTIES, TODAY
from tests.support import casework, claims, outreach, sittings

BLACK_START_HEADINGS = ("fuel", "standby", "other")
FUEL_SECURITY_HEADINGS = ("fuel", "maintenance", "other")
EXCLUDABLE = "lost_revenue"


def headings(play):
    return BLACK_START_HEADINGS if play.black_start else FUEL_SECURITY_HEADINGS


# Keeping the books


def incur(play, unit=None, **details):
    """A real cost comes to light. One in three is not allowable, which the Party cannot tell."""
    random, heading = play.random, details.get("heading") or play.pick(headings(play))
    heading = "fuel" if "one_heading" in play.certain else heading
    if play.black_start:
        details["unit"] = unit or play.pick(play.world.units)
    else:
        details |= {"bearer": play.lead, "early": play.lead == "ALPHA" and play.chance(0.15)}
    drawn = {"heading": heading, "pounds": random.randint(1000, 9999)}
    is_careful = "careful" in play.certain
    drawn["allowable"] = is_careful or random.random() > 1 / 3
    cost = Cost(len(play.truth.costs) + 1, **drawn | details)
    play.truth.costs[cost.number] = cost
    filed, pounds = heading, cost.pounds
    may_misfile = not (is_careful or heading == EXCLUDABLE or "one_heading" in play.certain)
    if may_misfile and play.chance(0.2, "refile"):
        filed = play.pick(each for each in headings(play) if each != heading)
    if not is_careful and play.chance(0.2, "typo" if cost.number == 1 else None):
        pounds = _mistyped(play, pounds)
    for party in PARTIES if play.black_start else [play.lead]:
        play.books[party][cost.number] = Entry(cost, filed, pounds)
    play.note("incur", cost)


def _mistyped(play, pounds):
    return play.pick([pounds * 10, pounds * 10, pounds // 10])


def _entries(play, party):
    """The entries that would go on the Party's next form."""
    units = {place[0] for place in play.truth.places_of(party)}
    return [entry for _, entry in sorted(play.books[party].items()) if entry.cost.unit in units]


def _slip(play, party):
    """Change one entry. Most often it is one that the committee has had to put right."""
    book, entries = play.books[party], _entries(play, party)
    wrong = [e for e in entries if e[1:] != (e.cost.heading, play.truth.due(e.cost, party))]
    held = {entry.cost.number for entry in entries}
    gone = {e.cost.number: e for form in play.truth.series(party) for e in form.entries}
    gone = [gone[number] for number in sorted(gone.keys() - held)]
    if gone and play.chance(0.6):
        entry = play.pick(gone)
        book[entry.cost.number] = entry._replace(cost=play.truth.costs[entry.cost.number])
        return play.note("add again", entry.cost.number)
    if not entries:
        return None
    entry = play.pick(wrong if wrong and play.chance(0.7) else entries)
    cost, kind = entry.cost, play.pick(["drop", "drop", "move", "retype", "retype"])
    if kind == "drop":
        del book[cost.number]
    elif kind == "move" and entry.heading != EXCLUDABLE:
        others = [heading for heading in headings(play) if heading != entry.heading]
        book[cost.number] = entry._replace(heading=play.pick(others))
    elif entry.pounds != cost.pounds:
        kind, book[cost.number] = "correct", entry._replace(pounds=cost.pounds)
    else:
        kind, book[cost.number] = "mistype", entry._replace(pounds=_mistyped(play, cost.pounds))
    return play.note(kind, cost.number)


def accept_findings(play):
    """A Party puts its books right by what the committee found on its last claim."""
    form = play.pick(f for p in PARTIES for f in play.truth.series(p)[-1:] if f.seen)
    play.note("accept the findings", form.name)
    book = play.books[form.party]
    for cost in (e.cost for e in form.entries if e.cost.number in book):
        cost, _, pounds = book.pop(cost.number)
        if play.truth.due(cost, form.party):
            book[cost.number] = Entry(cost, cost.heading, cost.pounds)
            if pounds != cost.pounds:
                play.note("correct", cost.number)
    play.put_right.add(form.party)


def _go_over_books(play, party):
    if party in play.put_right:
        play.put_right.remove(party)
        return
    can_incur = play.black_start or (party == play.lead and not play.has_ended)
    if can_incur and play.truth.forms and (play.is_opening or play.chance(0.7)):
        incur(play)
    while play.truth.series(party) and "careful" not in play.certain and play.chance(0.55):
        _slip(play, party)


# Lodging


def next_stage(play, party):
    """The stage at which the Party can lodge a further claim, or None."""
    standing = {form.stage for form in play.truth.series(party) if form.stands}
    if play.black_start:
        return "final" if not standing and play.truth.places_of(party) else None
    if party not in ("ALPHA", play.lead):
        return None
    if not play.has_ended:
        return "interim" if play.day < TODAY.date() - 2 * DAY else None
    return None if "final" in standing else "final"


def _has_time(play, party):
    """A long queue of undecided claims costs the test much, and shows little."""
    return sum(form.state == "open" for form in play.truth.series(party)) < 2


def lodge(play, party=None):
    able = [each for each in PARTIES if next_stage(play, each) and _has_time(play, each)]
    party = party or play.pick(p for p in able if p == play.lead or not play.is_opening)
    _go_over_books(play, party)
    play.day += DAY
    _submit(play, party, next_stage(play, party), play.day)


def lodge_anticipation(play):
    standing = [form.stage for form in play.truth.series("ALPHA") if form.stands]
    play.require(standing and "anticipation" not in standing)
    _submit(play, "ALPHA", "anticipation", None)
    play.note("anticipation claim")


def may_amend(play, form):
    later = [each.stage for each in play.truth.after(form) if each.stands]
    is_last = not later or (form.stage == "final" and later == ["anticipation"])
    in_time = not (form.stage == "interim" and play.has_ended)
    is_undecided = form.state == "open" and not form.decided
    return is_undecided and is_last and in_time and bool(play.truth.places_of(form.party))


def amend(play):
    forms = [each for each in play.truth.forms if may_amend(play, each)]
    form = play.pick(forms[:1] if play.is_opening else forms)
    _go_over_books(play, form.party)
    _submit(play, form.party, form.stage, form.costs_to, amends=form)


def _submit(play, party, stage, costs_to, amends=None):
    truth, entries = play.truth, _entries(play, party)
    if stage == "anticipation":  # It carries the Security Period's costs unchanged.
        last = [form for form in truth.series(party) if form.stands and form is not amends][-1:]
        during = [entry for form in last for entry in form.entries if not entry.cost.early]
        entries = during + [entry for entry in entries if entry.cost.early]
    play.require(play.black_start or sum(entry.pounds for entry in entries))
    name, places = f"{party} {len(truth.series(party)) + 1}", frozenset(truth.places_of(party))
    form = Form(name, None, party, stage, frozenset(entries), places, costs_to)
    figures = _lines(play, form) if play.black_start else _columns(form)
    on_paper = play.chance(0.2, "paper")
    listed = ", ".join(f"#{e.cost.number} {e.heading} {e.pounds}" for e in sorted(entries))
    kind = ("amend" if amends else "lodge") + (" on paper" if on_paper else "")
    play.note(kind, f"{name}, {stage}{f', in place of {amends.name}' if amends else ''}: {listed}")
    claim = (_on_paper if on_paper else _on_screen)(play, form, figures, amends)
    form.key = claim.pk
    if amends:
        amends.state = "withdrawn"
    for earlier in truth.series(party):
        if earlier.state == "invalid" and earlier.stage == stage != "interim":
            earlier.replaced, earlier.appealed = True, False
    truth.forms.append(form)
    if claim.state == "lodged":
        casework.refer(claim, play.world.committee)
    if not claim.agenda_items.exists():
        sitting_id = play.world.sitting.pk
        agenda.add_claims(sitting_id=sitting_id, claim_ids=[claim.pk], **sittings.as_secretary())


def _lines(play, form):
    slip = 30 if play.chance(0.4, "volumes") else 0
    if slip:
        play.note("mistype the volumes")
    lines = []
    for place in sorted(form.places):
        costs = defaultdict(Decimal)
        for entry in form.entries:
            costs[entry.heading] += entry.pounds if entry.cost.unit == place[0] else 0
        lines.append(Line(*place, **costs, volume_mwh=play.truth.volumes[place] + slip))
    return lines


def _columns(form):
    """Each heading's cost in anticipation, and in the Security Period."""
    columns = {heading: [Decimal(0), Decimal(0)] for heading in FUEL_SECURITY_HEADINGS}
    for entry in form.entries:
        columns[entry.heading][0 if entry.cost.early else 1] += entry.pounds
    return columns


def _on_screen(play, form, figures, amends):
    party = play.world.parties[form.party]
    who = {"by": claims.signatory_of(party), "now": timezone.now()}
    if amends:
        draft = start_amendment(claim_id=amends.key, **who)
    else:
        direction_id = None if play.black_start else play.world.direction.pk
        about = {"event_id": play.event.pk, "party_id": party.pk, "direction_id": direction_id}
        draft = start_claim(**about, **who)
    who["claim_id"] = draft.pk
    if play.black_start:
        save_statement(statement="We ran as instructed.", other_changes="None.", **who)
        save_schedule(lines=figures, **who)
    else:
        save_statement(statement="We burned distillate.", **who)
        save_period(stage=form.stage, costs_to=form.costs_to, **who)
        save_costs(costs=figures, correction_reason="We went over our books.", **who)
        claims.enclose_statement(draft)
    return claims.lodge(draft, now=who["now"])


def _on_paper(play, form, figures, amends):
    party = play.world.parties[form.party]
    details = {"received_at": timezone.now(), "amends": amends and play.claim(amends)}
    if play.black_start:
        details |= {"lines": lines_as_text(figures), "other_changes": "None."}
        total = sum(line.avoidable_cost for line in figures)
        return outreach.confirm_paper(
            outreach.record_paper(play.event, party, total=total, **details)
        )
    details |= {"stage": form.stage, "costs_to": form.costs_to, "correction_reason": "Our books."}
    details |= {heading: during for heading, (_, during) in figures.items()}
    details["anticipation"] = {heading: early for heading, (early, _) in figures.items()}
    return outreach.confirm_paper(
        outreach.record_fuel_paper(play.world.direction, party, **details)
    )


# After lodging


def withdraw(play):
    form = play.pick(f for f in play.truth.forms if f.state == "open" and not f.decided)
    play.note("withdraw", form.name)
    claims.withdraw(play.claim(form))
    form.state = "withdrawn"


def may_reopen(play, form):
    overtaken = any(each.state == "determined" or each.award for each in play.truth.after(form))
    overtaken |= any(each.state == "open" and each.decided for each in play.truth.after(form))
    return form.state in ("determined", "invalid") and not form.replaced and not overtaken


def appeal(play, form=None):
    """A Party appeals against a wrongful cut, or against being ruled invalid."""
    form = form or play.pick(
        each
        for each in play.truth.forms
        if may_reopen(play, each) and not each.appealed and (each.doubted or not each.stands)
    )
    play.note("appeal", form.name)
    claim, now = play.claim(form), timezone.now()
    notice = store_file(b"%PDF-1.7", name="notice.pdf", now=now)
    issue_outcome(outcome_id=claim.outcomes.standing().get().pk, notice=notice, now=now)
    claims.appeal(claim, 0)
    form.appealed = True
