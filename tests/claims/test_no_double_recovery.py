"""Any sequence of actions under one direction, each either done or refused."""

from collections import Counter
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from django.db import transaction
from hypothesis import seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from claims.actions.appeals import make_appeal
from claims.actions.extensions import decide_extension
from claims.actions.fuel_security import save_costs
from claims.actions.lifecycle import reopen_claim, withdraw_claim
from claims.models import Claim, Outcome
from p232site.core.errors import Refused
from tests.support.claims import ask_for_time, decide, make_fuel_claim, secretary, signatory_of
from tests.support.events import make_fuel_security
from tests.support.people import make_party, make_unit

BEGAN = datetime(2024, 1, 10, 12, tzinfo=UTC)
pounds = st.sampled_from([1000, 300, 2500, 1700])
which = st.integers(0, 5)


class Series(RuleBasedStateMachine):
    """Beside the product it keeps only what was lodged, and what the committee last allowed."""

    def __init__(self, direction, party, reached):
        super().__init__()
        self.direction, self.reached = direction, reached
        self.signatory, self.secretary = signatory_of(party), secretary()
        self.now, self.lodged, self.allowed = BEGAN, {}, {}
        self.savepoint = transaction.savepoint()

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    def claim(self, index):
        return Claim.objects.get(pk=list(self.lodged)[index % len(self.lodged)])

    def attempt(self, action, index, by, **details):
        with suppress(Refused):
            action(claim_id=self.claim(index).pk, by=by, now=self.now, **details)
            self.reached[action.__name__] += 1

    @initialize()
    def begin_with_two_claims(self):
        self.lodge(1, 1000, anticipation=False)
        self.lodge(1, 1700, anticipation=False)

    @rule(days=st.sampled_from([1, 30]), cost=pounds, anticipation=st.booleans())
    def lodge(self, days, cost, anticipation):
        self.now += timedelta(days=days)
        stage = "final" if self.direction.event.has_ended(self.now) else "interim"
        figures = {"stage": stage, "fuel": str(cost)}
        if anticipation:
            figures = {"stage": "anticipation", "fuel": "0", "anticipation": str(cost)}
        with suppress(Refused):
            self.lodged[make_fuel_claim(self.direction, now=self.now, **figures).pk] = cost
            self.reached[figures["stage"]] += 1

    @rule(sums=st.lists(pounds | st.none(), min_size=1, max_size=3), index=which)
    def sit(self, sums, index):
        for offset, allowed in enumerate(sums):
            claim = self.claim(index + offset)
            with suppress(Refused):
                outcome = decide(claim, allowed, now=self.now)
                self.allowed[claim.pk] = allowed or 0
                self.reached["deduction"] += bool(outcome.earlier_awards)
                self.reached["redetermination"] += bool(outcome.replaces)

    @rule(index=which, sought=pounds)
    def appeal_and_reopen(self, index, sought):
        details = {"grounds": "New evidence", "amount_sought": Decimal(sought)}
        self.attempt(make_appeal, index, self.signatory, **details)
        self.attempt(reopen_claim, index, self.secretary)

    @rule(index=which)
    def withdraw(self, index):
        self.attempt(withdraw_claim, index, self.signatory)

    @rule(index=which)
    def get_more_time_and_raise_the_costs(self, index):
        with suppress(Refused):
            request = ask_for_time(self.claim(index), now=self.now)
            grant = {"until": request.until, "reasons": "", "by": self.secretary, "now": self.now}
            decide_extension(request_id=request.pk, **grant)
        self.attempt(save_costs, index, self.signatory, costs={"fuel": (Decimal(0), Decimal(9999))})

    @invariant()
    def nothing_is_recovered_twice(self):
        """Each claim restates the whole cost, so the awards come to the most allowed on any one."""
        awards = Outcome.objects.standing().values_list("award", flat=True)
        assert sum(filter(None, awards)) == max(self.allowed.values(), default=0)

    @invariant()
    def no_lodged_amount_moves(self):
        assert dict(Claim.objects.lodged().values_list("pk", "amount_claimed")) == self.lodged


def test_no_sequence_of_actions_recovers_a_cost_twice_or_raises_a_lodged_amount(db):
    party, reached = make_party(), Counter()
    direction = make_fuel_security(make_unit(party), began_at=BEGAN, days=20)
    run_state_machine_as_test(
        seed(232)(lambda: Series(direction, party, reached)),
        settings=settings(max_examples=15, stateful_step_count=20),
    )
    assert reached["save_costs"] == 0
    for step in ["final", "deduction", "redetermination", "make_appeal", "withdraw_claim"]:
        assert reached[step], f"The search never reached: {step}"
