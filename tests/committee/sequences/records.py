"""The secretariat, Elexon, the Panel and the Authority record things, and put them right."""

from decimal import Decimal

import pytest

from claims.actions.extensions import grant_extension
from p232site.core.errors import Refused
from p232site.market.actions.events import end_security_period
from p232site.market.actions.instructions import name_lead_party
from tests.committee.sequences import parties
from tests.committee.sequences.world import DAY, PARTIES, TODAY
from tests.support import casework, events, payments, sittings
from tests.support.reference import publish, register

TRUE_PRICE, TRUE_RATE = 85, Decimal("5.25")

# Run II is out by too little for a warning, so only the rule about runs can catch it.
_INTERIM_ERROR = Decimal("0.3")


def begin(play):
    load_bank_rate(play, Decimal("2.55") if play.chance(0.4, "rate") else TRUE_RATE)
    load_shares(play)
    if not play.black_start:
        parties.incur(play, allowable=True)
        parties.incur(play, allowable=True)
        parties.incur(play)
        return
    play.truth.price = TRUE_PRICE * (10 if play.chance(0.3, "price") else 1)
    play.price = events.make_approved_price(play.event, play.truth.price)
    play.note("approve the price", play.truth.price)
    for code, unit in play.world.units.items():
        for period in play.world.periods:
            play.truth.volumes[code, *period] = Decimal(play.random.randint(10, 99)) / 10
        _instruct(play, code, unit.lead_party.code)
        parties.incur(play, code, allowable=True)
        excludable = play.chance(0.2, "excludable")
        parties.incur(play, code, **{"heading": parties.EXCLUDABLE} if excludable else {})
    _publish(play, "II", _INTERIM_ERROR)
    extension = {"until": (TODAY + 20 * DAY).date(), "reasons": "Records were lost."}
    grant_extension(event_id=play.event.pk, party_id=None, **extension, **sittings.as_secretary())


# Instructions and owners


def _owner(play, code):
    return next(party for place, party in play.truth.instructed.items() if place[0] == code)


def _instruct(play, code, party):
    held = min((place[1:] for place in play.truth.instructed if place[0] == code), default=None)
    first = play.pick(n for n, each in enumerate(play.world.periods[:-1]) if each != held)
    periods, unit = play.world.periods[first : first + 2], play.world.units[code]
    play.note("instruct", f"{code} of {party}, periods {[each.number for each in periods]}")
    [made] = events.instruct(play.event, unit, starts_at=periods[0].start, ends_at=periods[1].end)
    if made.lead_party.code != party:
        _name_lead(play, code, party)
    others = {place: who for place, who in play.truth.instructed.items() if place[0] != code}
    play.truth.instructed = others | {(code, *period): party for period in periods}


def _name_lead(play, code, party):
    name_lead_party(
        instruction_id=play.event.instructions.get(bm_unit__code=code).pk,
        party=play.world.parties[party],
        reason="The deed.",
        **sittings.as_secretary(),
    )


def move_instruction(play):
    code = play.pick(["T_ONE"] if play.is_opening else play.world.units)
    play.note("move an instruction", code)
    events.strike_out(play.event.instructions.get(bm_unit__code=code))
    _instruct(play, code, _owner(play, code))


def reassign(play):
    """A unit proves to have been the other Party's when it was instructed."""
    code = play.pick(["T_ONE"] if play.is_opening else play.world.units)
    [party] = set(PARTIES) - {_owner(play, code)}
    play.lead = party
    play.note("reassign", f"{code} to {party}")
    _name_lead(play, code, party)
    play.truth.instructed |= {place: party for place in play.truth.instructed if place[0] == code}


def sell_afterwards(play):
    """A sale after the blackout changes nobody's claim."""
    code, party = play.pick(play.world.units), play.pick(PARTIES)
    play.note("sell after the event", f"{code} to {party}")
    register(play.world.units[code], play.world.parties[party])


def sell_directed_unit(play):
    """The buyer takes over the seller's books, and so states the whole cost to date."""
    play.require(play.lead == "ALPHA" and not play.has_ended and play.truth.forms)
    play.day, play.lead = play.day + DAY, "BRAVO"
    play.note("sell the directed unit", play.day)
    register(play.world.directed, play.world.parties["BRAVO"], effective_from=play.day)
    inherited = play.books["ALPHA"].items()
    play.books["BRAVO"] = {number: entry for number, entry in inherited if not entry.cost.early}
    parties.incur(play)


# Events


def record_again(play):
    with pytest.raises(Refused, match="would overlap"):
        events.make_shutdown(began_at=play.world.periods[play.random.randrange(4)].start)
    play.note("record the event again")


def correct_first_day(play):
    play.note("correct the first day")
    events.correct(play.event, began_at=play.event.began_at - DAY)
    play.payer = None


def end_emergency(play):
    play.require(not play.has_ended and (play.settling or len(play.truth.forms) > 1))
    play.note("end the emergency")
    end_security_period(event_id=play.event.pk, ends_at=TODAY - DAY, **sittings.as_secretary())
    play.has_ended = True


def exclude(play):
    form = play.pick(each for each in play.truth.forms if each.stated(parties.EXCLUDABLE))
    play.require((form.party, parties.EXCLUDABLE) not in play.truth.excluded)
    play.note("exclude a heading", form.party)
    casework.guide(play.event, claim_id=form.key, heading=parties.EXCLUDABLE)
    play.truth.excluded.add((form.party, parties.EXCLUDABLE))


# Revised data


def _publish(play, run, error):
    play.note(f"load run {run}")
    for code in play.world.units:
        metered = [play.truth.volumes[code, *period] + error for period in play.world.periods]
        offset = [0] * _periods_added(play)
        publish(play.event, code, metered=offset + metered, run=run)
    play.runs_loaded.add(run)


def _periods_added(play):
    """How far a correction of the first day has moved the event's first period."""
    return (play.world.periods[0].start - play.event.starts_at) // (DAY / 48)


def load_final_volumes(play):
    play.require("SF" not in play.runs_loaded)
    _publish(play, "SF", 0)


def correct_price(play):
    play.require(play.truth.price != TRUE_PRICE)
    play.note("correct the price")
    play.price, play.truth.price = events.correct_price(play.price, TRUE_PRICE), TRUE_PRICE


def rebate(play):
    """A supplier gives back much of a cost that has already been allowed."""
    last = [form for form in play.truth.series(play.lead) if form.state == "determined"][-1:]
    allowed = {e.cost.number for f in last for e in f.entries if e.cost.number not in f.doubted}
    was = play.pick(c for c in play.truth.costs.values() if c.number in allowed and c.allowable)
    cost = play.truth.costs[was.number] = was._replace(pounds=was.pounds // 7 + 10)
    play.note("rebate", cost)
    play.put_right.add(play.lead)
    for book in play.books.values():
        if cost.number in book:
            book[cost.number] = book[cost.number]._replace(cost=cost, pounds=cost.pounds)


def load_shares(play):
    play.payer = f"PAYER{len(play.steps)}"
    play.note("load shares", play.payer)
    payments.give_shares(play.event, **{play.payer: -1 if play.black_start else 1})


def load_bank_rate(play, rate=TRUE_RATE):
    play.require(play.bank_rate != rate)
    play.note("correct Bank Rate" if play.bank_rate else "load Bank Rate", rate)
    payments.load_rates(f"Date Changed,Rate\n01 Mar 24,{rate}\n".encode())
    play.bank_rate = rate
