"""Parties, secretariat, Authority and committee act in any order, and no wrong sum is paid.

Each action is either refused, or done and then checked against `model.py`.
"""

import os
from collections import Counter
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.db import transaction
from django.utils import timezone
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
from claims.actions.lifecycle import issue_outcome
from claims.models import Claim
from claims.schedules.queries.stored_lines import read_lines
from committee.casework.actions import findings
from committee.casework.actions.reasons import give_reasons
from committee.decisions.actions.proposals import proposal_for
from committee.overview.queries.stages import Stage, standing_of
from committee.payments.actions import reversing
from committee.payments.models import Payment
from committee.payments.queries.accounts import (
    Account,
    decisions_to_instruct,
    on_accounts_of,
    unsettling_payments,
)
from committee.sittings.actions import agenda, voting
from p232site.core.errors import Refused
from p232site.core.periods import PERIOD_LENGTH, periods_touched
from p232site.files.actions.storage import store_file
from p232site.market.actions.events import end_security_period
from p232site.market.actions.instructions import name_lead_party
from tests.committee.sequences.model import QUORUM, Form, Item, Model
from tests.support import casework, claims, committee, events, payments, sittings
from tests.support.people import make_party, make_unit
from tests.support.reference import register

TODAY = datetime(2024, 6, 10, 6, tzinfo=UTC)
BEGAN, DAY = TODAY - timedelta(days=3, hours=-6), timedelta(days=1)
PERIODS, COSTS = 3, {"fuel": 1000, "standby": 70}

# fmt: off
WEIGHTS = {
    "lodge": 4, "lodge_next": 1.5, "withdraw": 1.5, "appeal": 1,
    "instruct": 1, "strike_out": 0.7, "sell": 0.7, "reassign": 0.7, "record_again": 0.2,
    "correct_first_day": 0.5, "load_shares": 1.5, "end_emergency": 0.2, "exclude": 0.7,
    "refuse": 5, "lift": 3, "mistype": 0.5, "find_empty": 3,
    "determine": 20, "rule_invalid": 3, "reopen": 5, "refuse_appeal": 2,
    "prepare": 20, "approve": 15, "send": 4, "pay": 8, "cancel": 4, "reverse": 0.5,
}
# fmt: on


class NothingToActOn(Exception):
    pass


class World:
    def __init__(self):
        self.parties = {code: make_party(code) for code in ("ALPHA", "BRAVO")}
        self.units = [make_unit(self.parties[code]) for code in ("ALPHA", "ALPHA", "BRAVO")]
        self.event = claims.priced_shutdown(began_at=BEGAN, periods=PERIODS)
        self.periods = list(periods_touched(self.event.starts_at, self.event.ends_at))
        directed = make_unit(self.parties["ALPHA"])
        self.direction = events.make_fuel_security(directed, began_at=TODAY - 40 * DAY, ended=False)
        payments.give_shares(self.direction.event)
        self.committee = committee.make_committee(members=4)
        self.sitting = sittings.attend(sittings.make_sitting(self.committee))


class Everyone(RuleBasedStateMachine):
    def __init__(self, world, clock, client, done):
        super().__init__()
        self.world, self.clock, self.client, self.done = world, clock, client, done
        self.model, self.invoices, self.stated_to = Model(), [], TODAY - 38 * DAY
        self.led_by = {unit.code: unit.lead_party.code for unit in world.units}
        self.savepoint = transaction.savepoint()

    def teardown(self):
        verdict = call_command("recompute")
        transaction.savepoint_rollback(self.savepoint)
        assert verdict.startswith("No differences")

    # Left to choose, Hypothesis spends a short search on the simplest sequences.
    @initialize(random=st.randoms(use_true_random=True))
    def begin(self, random):
        self.random = random
        for unit in self.world.units[1:]:
            self.instruct(unit)
        self.load_shares()

    @rule()
    def act(self):
        self.clock.shift(timedelta(seconds=10))
        while True:
            [action] = self.random.choices(list(WEIGHTS), list(WEIGHTS.values()))
            with suppress(NothingToActOn):
                with suppress(Refused), transaction.atomic():
                    getattr(self, action)()
                    self.done[action] += 1
                    note(action)
                return

    @invariant()
    def each_account_is_owed_its_standing_awards_less_what_it_has_had(self):
        last = {form.account: key for key, form in self.model.forms.items()}
        for account, key in last.items():
            assert Account(Claim.objects.get(pk=key)).balance == self.model.balance(account)

    @invariant()
    def the_overview_asks_for_every_balance(self):
        if waiting := decisions_to_instruct(payments.preparer()):
            changed = on_accounts_of(unsettling_payments(), waiting)
            for claim in (each.claim for each in waiting if each not in changed):
                own = Claim.objects.lodged().filter(party=claim.party_id)
                standing = standing_of([claim.event_id], own, {})[claim.event_id]
                assert Stage.AWARDED in standing.tallies

    def pick(self, things):
        if not (things := list(things)):
            raise NothingToActOn
        return self.random.choice(things)

    def a_claim(self, *states, kind=None):
        forms = self.model.forms
        key = self.pick(
            key for key, f in forms.items() if f.state in states and kind in (None, f.account[1])
        )
        return Claim.objects.get(pk=key), forms[key]

    def a_payment(self, status):
        payment = self.pick(Payment.objects.filter(status=status).order_by("prepared_at"))
        return payment, self.model.forms[payment.claim_id].account

    @property
    def event(self):
        self.world.event.refresh_from_db()
        return self.world.event

    # Lead Parties

    def lodge(self):
        party = self.pick(self.world.parties.values())
        if not self.model.places_of(party.code):
            raise NothingToActOn
        figures = {heading: str(pounds) for heading, pounds in COSTS.items()}
        claim = claims.make_lodged(self.event, party, volume_mwh="0", **figures)
        places = [(line.bm_unit, line.day_and_period) for line in read_lines(claim.schedule)]
        assert set(places) == self.model.places_of(party.code)
        items = [Item(heading, place, COSTS[heading]) for heading in COSTS for place in places]
        self.take_up(claim, (party.code, "BS"), items)

    def lodge_next(self):
        direction, account = self.world.direction, ("ALPHA", "FS")
        direction.event.refresh_from_db()
        stage = self.pick(["final", "anticipation"]) if direction.event.ends_at else "interim"
        standing = [f for f in self.model.series(account) if f.state in ("open", "determined")]
        before = standing[-1].items if standing else frozenset()
        new = Item(self.pick(["fuel", "damages"]), len(self.invoices), self.random.randint(1, 900))
        items, stated = {*self.invoices, new}, {*self.invoices, new}
        if stage == "anticipation":
            items, stated = {*before, Item("other", "early", 200)}, set()
        elif self.random.random() < 0.2:
            stated = {new}  # only the balance, by mistake
        costs = Counter({"fuel": 0})
        for item in stated:
            costs[item.heading] += item.pounds
        early = 200 if stage == "anticipation" or any(i.place == "early" for i in before) else 0
        claim = claims.make_fuel_claim(
            direction,
            stage=stage,
            costs_to=(self.stated_to + DAY).date(),
            anticipation={"other": early},
            now=timezone.now(),
            **{heading: str(pounds) for heading, pounds in costs.items()},
        )
        if stage != "anticipation":
            # A balance that is no lower under any heading is taken as the whole cost.
            assert all(
                costs[h] >= sum(i.pounds for i in before if i.heading == h)
                for h in ("fuel", "damages")
            )
            if stated != items:
                raise NothingToActOn  # no check could tell, so it is undone
            self.invoices.append(new)
            items |= {i for i in before if i.place == "early"}
        self.stated_to += DAY
        self.take_up(claim, account, items)

    def take_up(self, claim, account, items):
        assert claim.amount_claimed == sum(item.pounds for item in items)
        casework.refer(claim, self.world.committee)
        sitting_id = self.world.sitting.pk
        agenda.add_claims(sitting_id=sitting_id, claim_ids=[claim.pk], **sittings.as_secretary())
        for replaced in claim.replaces.all():
            self.model.forms[replaced.pk].appealed = False
        self.model.forms[claim.pk] = Form(account, frozenset(items))

    def withdraw(self):
        claim, form = self.a_claim("open")
        claims.withdraw(claim)
        form.state, form.decided = "withdrawn", False

    def appeal(self):
        claim, form = self.a_claim("determined", "invalid")
        now = timezone.now()
        notice = store_file(b"%PDF-1.7", name="notice.pdf", now=now)
        issue_outcome(outcome_id=claim.outcomes.standing().get().pk, notice=notice, now=now)
        asked = {"grounds": "New evidence.", "amount_sought": Decimal(1)}
        make_appeal(claim_id=claim.pk, by=claim.signed_by, now=now, **asked)
        form.appealed = True

    # The secretariat, the System Operator and the Authority

    def instruct(self, unit=None):
        unit = unit or self.pick(self.world.units)
        first = self.random.randrange(PERIODS)
        periods = self.world.periods[first : first + 2]
        events.instruct(self.event, unit, starts_at=periods[0].start, ends_at=periods[-1].end)
        for period in periods:
            owner = self.model.instructed.setdefault((unit.code, period), self.led_by[unit.code])
            assert owner == self.led_by[unit.code] or self.is_on_record(unit, periods, owner)

    def is_on_record(self, unit, periods, owner):
        span = {"starts_at": periods[0].start, "ends_at": periods[-1].end}
        return self.event.instructions.get(bm_unit=unit, **span).lead_party.code == owner

    def an_instruction(self):
        return self.pick(self.event.instructions.order_by("bm_unit__code", "starts_at", "ends_at"))

    def places_under(self, instructions):
        return {
            (each.bm_unit.code, period)
            for each in instructions
            for period in periods_touched(each.starts_at, each.ends_at)
        }

    def strike_out(self):
        events.strike_out(self.an_instruction())
        left = self.places_under(self.event.instructions.all())
        self.model.instructed = {p: who for p, who in self.model.instructed.items() if p in left}

    def sell(self):
        register(self.pick(self.world.units), self.pick(self.world.parties.values()))

    def reassign(self):
        party, acting = self.pick(self.world.parties.values()), sittings.as_secretary()
        key = self.an_instruction().pk
        moved = name_lead_party(instruction_id=key, party=party, reason="The deed.", **acting)
        self.model.instructed |= dict.fromkeys(self.places_under(moved), party.code)

    def record_again(self):
        with pytest.raises(Refused, match="would overlap"):
            events.make_shutdown(began_at=BEGAN + self.random.randint(-2, 2) * PERIOD_LENGTH)

    def correct_first_day(self):
        events.correct(self.event, began_at=self.event.began_at - DAY)
        self.model.payer = None

    def load_shares(self):
        payer = f"PAYER{self.event.first_day.day}"
        payments.give_shares(self.event, **{payer: -1})
        self.model.payer = payer

    def end_emergency(self):
        event_id, acting = self.world.direction.event_id, sittings.as_secretary()
        end_security_period(event_id=event_id, ends_at=TODAY - DAY, **acting)

    def exclude(self):
        claim, form = self.a_claim("open", "determined", "withdrawn")
        heading = "standby" if claim.is_black_start else "damages"
        casework.guide(claim.event, claim_id=claim.pk, heading=heading)
        self.model.excluded[form.account].add(heading)

    # The committee

    def as_member(self, claim):
        return {"claim_id": claim.pk, "by": casework.a_member(claim), "now": timezone.now()}

    def refuse(self):
        claim, form = self.a_claim("open")
        heading = self.pick(["standby"] if claim.is_black_start else ["damages", "fuel"])
        finding = casework.adjust(claim, heading)
        form.refusals[finding.pk] = {item for item in form.items if item.heading == heading}

    def lift(self):
        claim, form = self.a_claim("open")
        key = self.pick(key for each in self.model.up_to(form)[:-1] for key in each.refusals)
        findings.lift_finding(adjustment_id=key, reason="Proved.", **self.as_member(claim))
        form.lifted.add(key)

    def mistype(self):
        claim, _ = self.a_claim("open")
        slip = casework.adjust(claim, "fuel", 10 * claim.amount_claimed)
        self.write_reasons(claim)
        assert "needs a reason of its own" in " ".join(proposal_for(claim).obstacles)
        findings.remove_adjustment(adjustment_id=slip.pk, **self.as_member(claim))

    def find_empty(self):
        claim, form = self.a_claim("open", kind="BS")
        findings.find_nothing_in_lacking_periods(reason="Idle.", **self.as_member(claim))
        form.found_empty |= self.model.places_of(form.account[0])

    def write_reasons(self, claim):
        run = "SF" if claim.is_black_start else ""
        wording = {"reasons": "As found.", "regard_to_guidance": "Heeded.", "settlement_run": run}
        give_reasons(**wording, **self.as_member(claim))

    def carry(self, claim, kind):
        """Some or all of the four members vote, mostly for it."""
        motion = sittings.move(claim.agenda_items.get(), kind, claim)
        voters = self.pick([1, 2, 3, 3, 3, 3, 3, 3, 3, 4])
        choices = [
            "for",
            *self.random.choices(["for", "abstain", "against"], [8, 2, 1], k=voters - 1),
        ]
        sittings.vote(motion, *choices)
        motion = voting.close_vote(motion_id=motion.pk, early=True, **sittings.as_secretary())
        assert voters >= QUORUM, "Decided with too few votes."
        assert (motion.state == "carried") == (choices.count("for") > choices.count("against"))
        return motion.state == "carried"

    def determine(self):
        claim, form = self.a_claim("open")
        self.write_reasons(claim)
        if self.carry(claim, "determine"):
            assert claim.outcomes.standing().get().award == self.model.determine(form)
            self.done["carried finding"] += "Found on" in str(claim.decisions.last().findings)

    def rule_invalid(self):
        claim, form = self.a_claim("open")
        if self.carry(claim, "rule-invalid"):
            self.model.rule_invalid(form)

    def reopen(self):
        claim, form = self.a_claim("determined", "invalid")
        if self.carry(claim, "reopen"):
            form.state, form.appealed = "open", False

    def refuse_appeal(self):
        claim, form = self.a_claim("determined", "invalid")
        if self.carry(claim, "refuse-appeal"):
            form.appealed = False

    # Payments

    def check_may_go(self, payment, account):
        assert payment.amount == payment.principal  # it is all too recent to bear interest
        self.model.check_may_go(account, payment.amount, set(payment.charges))

    def prepare(self):
        claim, form = self.a_claim("determined", "invalid", "open")
        if not self.model.balance(form.account):
            assert Account(claim).obstacle
            raise NothingToActOn
        assert "Nothing is owed" not in str(Account(claim).obstacle)
        payment = payments.prepare(claim)
        assert payment.amount == self.model.balance(form.account)
        self.check_may_go(payment, form.account)
        self.done["repayment"] += payment.is_repayment

    def approve(self):
        payment, account = self.a_payment("prepared")
        self.check_may_go(payments.approve(payment), account)

    def send(self):
        payment, account = self.a_payment("approved")
        if self.client.get(f"{payment.get_absolute_url()}file.csv").status_code != 200:
            assert payment.held_because, "Held, but with no task."
            self.done["hold"] += 1
            payments.cancel(payment)
        else:
            self.check_may_go(payments.send(payment), account)

    def pay(self):
        payment, account = self.a_payment("approved")
        payment = payments.pay(payment)
        if not payment.sent_at:  # once it has gone, the agent may pay it before it is recalled
            self.check_may_go(payment, account)
        self.model.paid[account] += payment.amount

    def cancel(self):
        payments.cancel(self.pick(Payment.objects.exclude(held_because="").order_by("prepared_at")))

    def reverse(self):
        payment, account = self.a_payment("paid")
        about = {"payment_id": payment.pk, "now": timezone.now()}
        reversing.ask_to_reverse(reason="Not on the statement.", by=payments.preparer(), **about)
        reversing.confirm_reversal(by=payments.approver(), **about)
        self.model.paid[account] -= payment.amount


@pytest.mark.slow
def test_no_sequence_of_actions_pays_the_wrong_sum(db, time_machine, client_for):
    time_machine.move_to(TODAY, tick=False)
    world, client, done = World(), client_for(payments.preparer()), Counter()
    searches = int(os.environ.get("P232_TEST_SEQUENCES", 8))
    run_state_machine_as_test(
        seed(int(os.environ.get("P232_TEST_SEED", 232)))(
            lambda: Everyone(world, time_machine, client, done)
        ),
        settings=settings(max_examples=searches, stateful_step_count=150, phases=[Phase.generate]),
    )
    unseen = [each for each in [*WEIGHTS, "carried finding", "repayment", "hold"] if not done[each]]
    assert unseen == [], f"The search was too short: {done}"
