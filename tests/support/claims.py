"""Claims in each state, made by the product's own actions."""

from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from claims.actions.appeals import make_appeal
from claims.actions.drafts import save_statement, start_amendment, start_claim
from claims.actions.evidence import add_evidence
from claims.actions.extensions import request_time_for_evidence, request_time_to_claim
from claims.actions.fuel_security import add_directors_statement, save_costs, save_period
from claims.actions.lifecycle import (
    issue_outcome,
    record_outcome,
    refer_claim,
    reopen_claim,
    withdraw_claim,
)
from claims.actions.lodging import lodge_claim
from claims.actions.messages import write_to_secretariat
from claims.actions.requests import answer_request, ask
from claims.queries.deadlines import claim_deadline
from claims.queries.exceptional_costs import whole_cost
from claims.queries.threads import Thread
from p232site.accounts.models import PartyRole, Role, User
from p232site.core.london import london_date
from p232site.files.actions.storage import store_file
from tests.support.events import instruct, make_approved_price, make_fuel_security, make_shutdown
from tests.support.people import make_party, make_signatory, make_unit, make_user
from tests.support.schedules import fill_schedule


def signatory_of(party):
    signatories = User.objects.filter(
        memberships__party=party, memberships__role=PartyRole.SIGNATORY
    )
    return signatories.first() or make_signatory(party)


def secretary():
    return User.objects.with_role(Role.SECRETARIAT).first() or make_user(Role.SECRETARIAT)


def ensure_instructed(event, party):
    if not event.instructions.filter(lead_party=party).exists():
        instruct(event, make_unit(party))


def priced_shutdown(*units, price="60", **details):
    """Four periods, at an approved price."""
    event = make_shutdown(*units, **details)
    make_approved_price(event, price)
    return event


def soon_after(event):
    """Now, or for an event long past, a moment when its claims were open."""
    now = timezone.now()
    return min(now, event.ends_at + timedelta(days=7)) if event.ends_at else now


def attach(claim, name="invoice.txt", content=b"Fuel invoice", *, now=None, **details):
    now = now or timezone.now()
    return add_evidence(
        claim_id=claim.pk,
        file=store_file(content, name=name, now=now),
        by=signatory_of(claim.party),
        now=now,
        **{"description": "Fuel invoice"} | details,
    )


def make_draft(event=None, party=None, *, now=None, **figures):
    """A /01 that is ready to sign. `figures` go on every line: `fuel="1000", volume_mwh="10"`."""
    event, party = event or priced_shutdown(), party or make_party()
    ensure_instructed(event, party)
    by, now = signatory_of(party), now or soon_after(event)
    claim = start_claim(event_id=event.pk, party_id=party.pk, by=by, now=now)
    save_statement(
        claim_id=claim.pk,
        statement="We ran the unit as instructed.",
        other_changes="None.",
        by=by,
        now=now,
    )
    fill_schedule(claim, by=by, now=now, **figures)
    attach(claim, now=now)
    claim.refresh_from_db()
    return claim


def lodge(claim, *, now=None):
    now = now or soon_after(claim.event)
    return lodge_claim(claim_id=claim.pk, by=signatory_of(claim.party), now=now)


def make_lodged(event=None, party=None, *, now=None, **figures):
    return lodge(make_draft(event, party, now=now, **figures), now=now)


def withdraw(claim):
    withdraw_claim(claim_id=claim.pk, by=signatory_of(claim.party), now=timezone.now())
    claim.refresh_from_db()


def reopen(claim):
    reopen_claim(claim_id=claim.pk, by=secretary(), now=timezone.now())
    claim.refresh_from_db()


def make_under_review(event=None, party=None, *, now=None, **figures):
    claim = make_lodged(event, party, now=now, **figures)
    return refer_claim(claim_id=claim.pk, by=secretary(), now=now or claim.lodged_at)


def make_fuel_draft(
    direction=None,
    party=None,
    *,
    stage="final",
    costs_to=None,
    anticipation="0",
    correction_reason="",
    now=None,
    **costs,
):
    """A /02 that is ready to sign, by default for the direction's first Party.

    `costs` are the Security Period's, by heading: `fuel="1000"`. `anticipation` is more fuel, or
    a mapping by heading.
    """
    direction = direction or make_fuel_security(make_unit(party or make_party()))
    party = party or direction.instructions.first().lead_party
    who = {"by": signatory_of(party), "now": now or soon_after(direction.event)}
    claim = start_claim(
        event_id=direction.event_id, party_id=party.pk, direction_id=direction.pk, **who
    )
    who["claim_id"] = claim.pk
    early = anticipation if isinstance(anticipation, dict) else {"fuel": anticipation}
    during = {"fuel": "1000"} | costs
    figures = {
        heading: (Decimal(early.get(heading, 0)), Decimal(during.get(heading, 0)))
        for heading in early | during
    }
    save_period(stage=stage, costs_to=costs_to or london_date(who["now"]), **who)
    save_statement(statement="We burned distillate as directed.", **who)
    save_costs(costs=figures, correction_reason=correction_reason, **who)
    return enclose_statement(claim, now=who["now"])


def enclose_statement(draft, *, now=None):
    """A director's statement for the draft's whole cost, in a file of its own."""
    now = now or timezone.now()
    return add_directors_statement(
        claim_id=draft.pk,
        file=store_file(f"Statement for {draft}".encode(), name="director.txt", now=now),
        director="Dee Example",
        amount=whole_cost(draft),
        by=signatory_of(draft.party),
        now=now,
    )


def make_fuel_claim(direction=None, party=None, *, now=None, **details):
    return lodge(make_fuel_draft(direction, party, now=now, **details), now=now)


def make_amendment(claim, *, anticipation=None, correction_reason="", now=None, **figures):
    """An amendment that is ready to sign. `figures` are as for `make_draft` or `make_fuel_draft`.

    A /02 keeps the costs that are not given. A /01 keeps its schedule if no figure is.
    """
    who = {"by": signatory_of(claim.party), "now": now or soon_after(claim.event)}
    draft = start_amendment(claim_id=claim.pk, **who)
    if draft.is_black_start:
        if figures:
            fill_schedule(draft, **who, **figures)
        return draft
    early = {"fuel": anticipation} if isinstance(anticipation, str) else anticipation or {}
    costs = {
        cost.heading: (
            Decimal(early.get(cost.heading, cost.anticipation)),
            Decimal(figures.get(cost.heading, cost.security_period)),
        )
        for cost in draft.costs.all()
    }
    reason = correction_reason or draft.correction_reason
    save_costs(claim_id=draft.pk, costs=costs, correction_reason=reason, **who)
    return enclose_statement(draft, now=who["now"])


def amend(claim, *, now=None, **details):
    """Lodge an amendment, and return it."""
    amended = lodge(make_amendment(claim, now=now, **details), now=now)
    claim.refresh_from_db()
    return amended


def appeal(claim, amount=None, *, now=None):
    """An appeal, by default for all that was first sought."""
    return make_appeal(
        claim_id=claim.pk,
        grounds="A corrected invoice has arrived.",
        amount_sought=claim.amount_claimed if amount is None else Decimal(amount),
        by=signatory_of(claim.party),
        now=now or timezone.now(),
    )


def ask_for_time(claim, *, days=14, now=None):
    """Form /03: for a draft, more time to claim, and for a lodged claim, for its evidence."""
    now = now or soon_after(claim.event)
    form = {
        "until": claim_deadline(claim) + timedelta(days=days),
        "reasons": "Our records were lost in the shutdown.",
        "by": signatory_of(claim.party),
        "now": now,
    }
    if not claim.is_draft:
        return request_time_for_evidence(claim_id=claim.pk, **form)
    about = {name: getattr(claim, name) for name in ("event_id", "party_id", "direction_id")}
    return request_time_to_claim(stage=claim.stage, **about, **form)


def decide(claim, allowed, *, issue=True, now=None):
    """Decide a claim with no committee, at a sum or (None) as invalid. Returns the Outcome."""
    by, now = secretary(), now or timezone.now()
    claim.refresh_from_db()
    if claim.state == "lodged":
        refer_claim(claim_id=claim.pk, by=by, now=now)
    allowed = None if allowed is None else Decimal(allowed)
    outcome = record_outcome(claim_id=claim.pk, allowed=allowed, by=by, now=now)
    if issue:
        notice = store_file(b"%PDF-1.7 notice", name=f"{claim}-notice.pdf", now=now)
        outcome = issue_outcome(outcome_id=outcome.pk, notice=notice, now=now)
    claim.refresh_from_db()
    return outcome


def ask_party(claim, **details):
    """A request for information, due in a fortnight. `addressee=` puts it to someone else."""
    now = timezone.now()
    request = {"question": "Which meter was read?", "due_on": london_date(now) + timedelta(days=14)}
    return ask(claim_id=claim.pk, by=secretary(), now=now, **request | details)


def answer_with_file(request, by=None):
    now = timezone.now()
    return answer_request(
        request_id=request.pk,
        answer="The main meter.",
        files=[store_file(b"Meter log", name="meter.txt", now=now)],
        by=by or signatory_of(request.claim.party),
        now=now,
    )


def write_with_file(claim, text="Here is the supplier's invoice.", *, now=None):
    now = now or timezone.now()
    file = store_file(f"Invoice for {text}".encode(), name="late-invoice.txt", now=now)
    by = signatory_of(claim.party)
    return write_to_secretariat(thread=Thread.on(claim), text=text, files=[file], by=by, now=now)
