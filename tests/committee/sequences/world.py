"""The records that every sequence starts from, and the state of one sequence."""

from collections import defaultdict
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from random import Random

from claims.models import Claim
from p232site.core.periods import periods_touched
from tests.committee.sequences.truth import Truth
from tests.support import committee, events, payments, sittings
from tests.support.people import make_party, make_signatory, make_unit

TODAY, DAY = datetime(2024, 6, 10, 8, tzinfo=UTC), timedelta(days=1)
PARTIES = ("ALPHA", "BRAVO")


class NothingToActOn(Exception):
    pass


class World:
    """A blackout long enough ago to bear interest, and a direction that is still in force."""

    def __init__(self, clock, client_for):
        self.clock = clock
        self.parties = {code: make_party(code) for code in PARTIES}
        for party in self.parties.values():
            make_signatory(party)
        leads = {"T_ONE": "ALPHA", "T_TWO": "ALPHA", "T_THREE": "BRAVO"}
        self.units = {code: make_unit(self.parties[lead], code) for code, lead in leads.items()}
        self.shutdown = events.make_shutdown(began_at=TODAY - 90 * DAY, periods=4)
        self.periods = list(periods_touched(self.shutdown.starts_at, self.shutdown.ends_at))
        self.directed = make_unit(self.parties["ALPHA"], "T_DIRECTED")
        began_at = TODAY - 50 * DAY
        self.direction = events.make_fuel_security(self.directed, began_at=began_at, ended=False)
        self.committee = committee.make_committee(members=4)
        for party in self.parties.values():
            committee.clear_members(self.committee, party)
        self.members = committee.members_of(self.committee)
        self.sitting = sittings.attend(sittings.make_sitting(self.committee))
        self.clerk = client_for(payments.preparer())


class Play:
    """One sequence, on one of the two events."""

    def __init__(self, world, seed, done, *, black_start):
        self.world, self.random, self.done = world, Random(seed), done
        self.black_start, self.truth, self.steps = black_start, Truth(), []
        self.books = {party: {} for party in PARTIES}  # what each would state next, by cost
        self.put_right = set()  # the Parties whose next form only puts its books right
        self.ever_seen = set()  # the numbers of the costs that the committee has met
        self.is_opening, self.certain = True, set()
        self.settling = False  # once it is, nobody makes another mistake

        self.runs_loaded, self.price = set(), None
        self.day, self.lead, self.has_ended = (TODAY - 49 * DAY).date(), "ALPHA", False

        self.payer = None  # who the shares in force charge, if any are
        self.bank_rate = None
        self.principal, self.received = defaultdict(Decimal), defaultdict(Decimal)
        self.borne = defaultdict(Decimal)  # by payer
        self.received_any = defaultdict(bool)

    @property
    def event(self):
        event = self.world.shutdown if self.black_start else self.world.direction.event
        event.refresh_from_db()
        return event

    def note(self, kind, detail=""):
        """Count something that happened, and keep it for the report of a failure."""
        self.done[kind] += 1
        self.steps.append(f"{kind}: {detail}" if detail else kind)

    def chance(self, odds, mishap=None):
        return not self.settling and (mishap in self.certain or self.random.random() < odds)

    def pick(self, things):
        if not (things := list(things)):
            raise NothingToActOn
        return self.random.choice(things)

    def a_form(self, *states):
        return self.pick(form for form in self.truth.forms if form.state in states)

    def claim(self, form):
        return Claim.objects.select_related("event", "party").get(pk=form.key)

    def form_of(self, key):
        return next(form for form in self.truth.forms if form.key == key)

    def require(self, condition):
        if not condition:
            raise NothingToActOn
