"""What ought to be paid, kept apart from the product and in its own terms.

A cost is an item with a fixed price: a heading in one unit's period, or one invoice under a
direction. An award is the sum of the items that a claim states and that nothing has ruled out.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

QUORUM = 3


class Item(NamedTuple):
    heading: str
    place: object  # a unit and period, or an invoice's number
    pounds: int


@dataclass
class Form:
    account: tuple  # the Party's ID, and "BS" or "FS"
    items: frozenset
    state: str = "open"  # or determined, invalid, withdrawn
    refusals: dict = field(default_factory=dict)  # items, by the finding's key
    lifted: set = field(default_factory=set)
    found_empty: set = field(default_factory=set)  # periods that it lacked
    appealed: bool = False
    decided: bool = False
    award: int = 0
    awarded_items: frozenset = frozenset()
    awarded_places: frozenset = frozenset()


class Model:
    def __init__(self):
        self.forms = {}  # by the claim's key, in the order lodged
        self.instructed = {}  # whose each unit and period is
        self.excluded = defaultdict(set)  # headings, by account
        self.paid = defaultdict(int)
        self.payer = None  # who pays for the blackout, if shares for its first day are loaded

    def series(self, account):
        return [form for form in self.forms.values() if form.account == account]

    def up_to(self, form):
        series = self.series(form.account)
        return series[: [each is form for each in series].index(True) + 1]

    def places_of(self, party):
        return {place for place, owner in self.instructed.items() if owner == party}

    def allowed_items(self, form):
        history = self.up_to(form)
        lifted = set().union(*(each.lifted for each in history))
        standing = [
            items for each in history for key, items in each.refusals.items() if key not in lifted
        ]
        allowed = form.items.difference(*standing)
        party, kind = form.account
        if kind == "BS":
            return frozenset(item for item in allowed if item.place in self.places_of(party))
        return allowed

    def determine(self, form):
        """Check that it may be determined, and return the award."""
        (party, kind), items, earlier = (
            form.account,
            self.allowed_items(form),
            self.up_to(form)[:-1],
        )
        award = sum(item.pounds for item in items)
        if kind == "FS":
            assert not any(each.appealed or each.state == "open" for each in earlier)
            award = max(0, award - sum(each.award for each in earlier))
        else:
            places = self.places_of(party)
            assert places <= {item.place for item in form.items} | form.found_empty
            assert not self.excluded[form.account] & {item.heading for item in items}
            others = [each for each in self.forms.values() if each is not form]
            assert not any(places & each.awarded_places for each in others), "A period twice."
            form.awarded_places = frozenset(places)
        form.state, form.decided, form.award, form.awarded_items = "determined", True, award, items
        return award

    def rule_invalid(self, form):
        form.state, form.decided, form.award = "invalid", True, 0
        form.awarded_items = form.awarded_places = frozenset()

    def balance(self, account):
        return sum(form.award for form in self.series(account)) - self.paid[account]

    def check_may_go(self, account, pounds, payers):
        """An instruction for this sum is being approved, or its files taken, or it is paid."""
        series, (party, kind), balance = self.series(account), account, self.balance(account)
        assert not any(form.decided and form.state == "open" for form in series), "Reopened."
        assert 0 < pounds <= balance or balance <= pounds < 0, "More than is owed."
        if kind == "BS" and pounds > 0:
            assert payers == {self.payer}, "On shares that have lapsed."
            for form in series:
                assert form.awarded_places <= self.places_of(party), "With no instruction."
                assert not self.excluded[account] & {i.heading for i in form.awarded_items}
