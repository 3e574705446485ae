"""A Fuel Security claim that leaves a member a question to answer (COMMITTEE-7)."""

from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

from claims.actions.lifecycle import withdraw_claim
from committee.casework.actions.findings import add_adjustment
from committee.casework.rules.adjustments import Verdict
from committee.members.actions.declarations import declare_no_conflict
from committee.rehearsal.cast import LATECOMER, Cast, signatory_for
from committee.rehearsal.hearings import Hearings
from committee.rehearsal.parties import lodge_interim
from p232site.market.models import Direction, Party

_DAY = timedelta(days=1)


def raise_question(cast: Cast, hearings: Hearings, direction: Direction, now: datetime) -> None:
    """Cut a claim's fuel. Its Party then withdraws it, and claims again with a higher figure."""
    party = Party.objects.get(code=LATECOMER)
    cast = replace(cast, people=cast.people | {LATECOMER: signatory_for(party)})
    for person in [*cast.members, cast["expert"]]:
        declare_no_conflict(party_ids=[party.pk], by=person, now=now - 5 * _DAY)
    first = lodge_interim(cast, LATECOMER, direction, at=now - 5 * _DAY, costs=_fuel("310000.00"))
    hearings.refer(first, at=now - 4 * _DAY)
    add_adjustment(
        claim_id=first.pk,
        verdict=Verdict.ADJUST,
        subject="fuel",
        total=Decimal("248000.00"),
        reason="A fifth of the distillate invoiced was still in the tanks.",
        by=cast["member"],
        now=now - 4 * _DAY,
    )
    reason = "We will claim again, with two more days' costs."
    withdraw_claim(claim_id=first.pk, reason=reason, by=cast[LATECOMER], now=now - 3 * _DAY)
    second = lodge_interim(cast, LATECOMER, direction, at=now - 3 * _DAY, costs=_fuel("465000.00"))
    hearings.refer(second, at=now - _DAY)


def _fuel(cost: str) -> dict[str, tuple[Decimal, Decimal]]:
    return {"fuel": (Decimal(0), Decimal(cost))}
