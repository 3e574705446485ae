"""What really happened, and what each form says about it. Nothing here comes from the product.

A true sum is a plain addition over the costs that one form states. It never looks at another form.
"""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

# A place is a BM Unit, a day and a period. A Fuel Security claim has just this one.
WHOLE = ("", None, 0)


class Cost(NamedTuple):
    """One invoice. For Black Start, `pounds` is what it cost in each of the unit's periods."""

    number: int
    heading: str
    pounds: int
    allowable: bool
    unit: str = ""
    bearer: str = ""  # Fuel Security: the Party that led the unit on the day
    early: bool = False  # Fuel Security: incurred in anticipation


class Entry(NamedTuple):
    """A cost as a Party has written it down."""

    cost: Cost
    heading: str
    pounds: int


@dataclass(eq=False)
class Form:
    """A lodged claim, and what the committee remembers of it."""

    name: str
    key: object
    party: str
    stage: str
    entries: frozenset
    places: frozenset
    costs_to: object = None
    state: str = "open"  # or determined, invalid, withdrawn
    decided: bool = False
    appealed: bool = False
    replaced: bool = False
    award: Decimal = Decimal(0)
    awarded_places: frozenset = frozenset()
    awarded_headings: frozenset = frozenset()  # each with its Party

    seen: set | None = None  # the entries already checked. None until it is first reviewed
    came_from: dict = field(default_factory=dict)  # the last heading of each entry that has moved
    read: set = field(default_factory=set)  # the places that were instructed at the last review
    unread: set = field(default_factory=set)  # those that counted for nothing at some review
    revisit: set = field(default_factory=set)  # headings to which a restored cost had moved
    refiled: set = field(default_factory=set)  # costs that it allows under their right heading
    doubted: dict = field(default_factory=dict)  # costs wrongly cut, with the finding's key

    @property
    def stands(self):
        return self.state in ("open", "determined")

    def stated(self, heading):
        return sum(entry.pounds for entry in self.entries if entry.heading == heading)


class Truth:
    def __init__(self):
        self.costs = {}  # by number. A rebate replaces the cost
        self.forms = []  # in the order lodged
        self.instructed = {}  # Black Start: whose each place is
        self.volumes = {}  # by place, in MWh
        self.price = 0  # as approved, which may be a slip
        self.excluded = set()  # each Party and heading that the Authority has ruled out

    def series(self, party):
        return [form for form in self.forms if form.party == party]

    def before(self, form):
        series = self.series(form.party)
        return series[: series.index(form)]

    def after(self, form):
        series = self.series(form.party)
        return series[series.index(form) + 1 :]

    def last_standing(self, party):
        return next((form for form in reversed(self.series(party)) if form.stands), None)

    def places_of(self, party):
        if not self.volumes:
            return {WHOLE}
        return {place for place, owner in self.instructed.items() if owner == party}

    def due(self, cost, party):
        is_due = cost.allowable and cost.bearer in ("", party)
        return cost.pounds if is_due and (party, cost.heading) not in self.excluded else 0

    def costs_due(self, party):
        units = {place[0] for place in self.places_of(party)}
        return [
            cost for cost in self.costs.values() if cost.unit in units and self.due(cost, party)
        ]

    def true_sum(self, party, costs):
        """What these costs come to over the Party's periods, less the value of its volumes."""
        places = self.places_of(party)
        spent = sum(self.due(c, party) for c in costs for place in places if place[0] == c.unit)
        earned = sum(self.volumes.get(place, 0) * self.price for place in places)
        return max(Decimal(spent - earned), Decimal(0))

    def sum_stated_on(self, form):
        """The true sum of a form's costs, without any that the committee has wrongly cut."""
        costs = [entry.cost for entry in form.entries if entry.cost.number not in form.doubted]
        return self.true_sum(form.party, costs)

    def awarded(self, party):
        return sum(form.award for form in self.series(party))
