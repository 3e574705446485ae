"""Any sequence of actions under one direction, each either done or refused."""

from collections import Counter
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from django.db import transaction
from hypothesis import Phase, note, seed, settings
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
from tests.support.claims import ask_for_time, decide, make_fuel_claim, secretary
from tests.support.events import make_fuel_security
from tests.support.people import make_party, make_unit

pytestmark = pytest.mark.slow

BEGAN = datetime(2024, 1, 10, 12, tzinfo=UTC)
WEIGHTS = {"lodge": 2, "decide": 10, "reopen": 4, "withdraw": 1, "appeal": 1, "raise_costs": 1}


class Series(RuleBasedStateMachine):
    """Beside the product it keeps only what was lodged, and what the committee last allowed."""

    def __init__(self, direction, done):
        super().__init__()
        self.direction, self.done, self.secretary = direction, done, secretary()
        self.now, self.lodged, self.allowed = BEGAN, {}, {}
        self.savepoint = transaction.savepoint()

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    # Left to choose, Hypothesis spends a short search on the simplest sequences.
    @initialize(random=st.randoms(use_true_random=True))
    def begin_with_two_claims(self, random):
        self.random = random
        self.lodge(None, 1000)
        self.lodge(None, 1700)

    @rule()
    def act(self):
        [action] = self.random.choices(list(WEIGHTS), list(WEIGHTS.values()))
        claim = Claim.objects.get(pk=self.random.choice(list(self.lodged)))
        pounds = self.random.randint(1, 3000)
        with suppress(Refused):
            getattr(self, action)(claim, pounds)
            self.done[action] += 1
            note(f"{action}: claim {claim.position}, £{pounds}")

    def lodge(self, _, pounds):
        self.now += timedelta(days=4)
        stage = "final" if self.direction.event.has_ended(self.now) else "interim"
        figures = {"stage": stage, "fuel": str(pounds)}
        if len(self.lodged) > 1 and pounds % 3 == 0:
            figures = {"stage": "anticipation", "fuel": "0", "anticipation": str(pounds)}
        claim = make_fuel_claim(
            self.direction, now=self.now, correction_reason="A slip.", **figures
        )
        self.lodged[claim.pk] = Decimal(claim.signed_copy.content["total"])

    def decide(self, claim, pounds):
        allowed = pounds if pounds % 5 else None
        outcome = decide(claim, allowed, now=self.now)
        self.allowed[claim.pk] = allowed or 0
        self.done.update(deduct=bool(outcome.earlier_awards), redetermine=bool(outcome.replaces))

    def reopen(self, claim, _):
        reopen_claim(claim_id=claim.pk, by=self.secretary, now=self.now)

    def withdraw(self, claim, _):
        withdraw_claim(claim_id=claim.pk, by=claim.signed_by, now=self.now)

    def appeal(self, claim, pounds):
        details = {"grounds": "New evidence", "amount_sought": Decimal(pounds)}
        make_appeal(claim_id=claim.pk, by=claim.signed_by, now=self.now, **details)

    def raise_costs(self, claim, pounds):
        request = ask_for_time(claim, now=self.now)
        grant = {"until": request.until, "reasons": "", "by": self.secretary, "now": self.now}
        decide_extension(request_id=request.pk, **grant)
        costs = {"fuel": (Decimal(0), claim.amount_claimed + pounds)}
        save_costs(claim_id=claim.pk, costs=costs, by=claim.signed_by, now=self.now)

    @invariant()
    def nothing_is_recovered_twice(self):
        """Each claim restates the whole cost, so the awards come to the most allowed on any one."""
        awards = Outcome.objects.standing().values_list("award", flat=True)
        assert sum(filter(None, awards)) == max(self.allowed.values(), default=0)

    @invariant()
    def no_lodged_amount_moves(self):
        assert dict(Claim.objects.lodged().values_list("pk", "amount_claimed")) == self.lodged


def test_no_sequence_of_actions_recovers_a_cost_twice_or_raises_a_lodged_amount(db):
    direction, done = (
        make_fuel_security(make_unit(make_party()), began_at=BEGAN, days=14),
        Counter(),
    )
    run_state_machine_as_test(
        seed(232)(lambda: Series(direction, done)),
        settings=settings(max_examples=7, stateful_step_count=40, phases=[Phase.generate]),
    )
    assert done["raise_costs"] == 0
    assert min(done["lodge"], done["deduct"], done["redetermine"]) > 0, "The search was too short."
