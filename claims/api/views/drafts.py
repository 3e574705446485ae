"""Starting a claim, filling it in and following it. Signing is for a person, in the browser."""

from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any
from uuid import UUID

from ninja import Field, Query, Router

from claims import models
from claims.actions import drafts, fuel_security
from claims.api.views.caller import PartyRequest, PartyToken, RetryKey
from claims.api.views.errors import ERRORS
from claims.api.views.replies import Claim, ClaimReading, ClaimSummary, describe
from claims.api.views.values import Body, MoneyIn, Name, Page, Paging, Paragraphs, Reference

router = Router(tags=["Claims"], auth=PartyToken())

A_CLAIM: dict[Any, Any] = {200: Claim, **ERRORS}


class NewClaim(Body):
    event_id: UUID
    direction_id: UUID | None = Field(None, description="For a Fuel Security claim.")


class Part(Body):
    revision: int | None = Field(
        None, description="From `revisions`. If someone has saved since, the write is refused."
    )


class Statement(Part):
    statement: Paragraphs
    other_changes: Paragraphs = Field("", description="In the units' operation (G3.3.5(a)).")
    on_behalf_of: Name = ""


class Period(Part):
    stage: models.Claim.Stage
    costs_to: date | None = Field(
        None, ge=date(2001, 1, 1), lt=date(2100, 1, 1), description="For an interim claim."
    )


class Cost(Body):
    anticipation: MoneyIn = "0"
    security_period: MoneyIn = "0"


class Costs(Part):
    costs: dict[models.ExceptionalCost.Heading, Cost] = Field(
        description=f"By heading: {', '.join(models.ExceptionalCost.Heading.values)}."
    )
    correction_reason: Paragraphs = Field(
        "", description="Needed to sign if a figure is lower than on your last claim."
    )


@router.get("/claims", response={200: Page[ClaimSummary], **ERRORS})
def list_claims(request: PartyRequest, paging: Query[Paging]) -> Any:
    """Your claims, drafts included, latest first."""
    return paging.of(request.auth.claims().order_by("-created_at", "id"))


@router.post("/claims", response=A_CLAIM)
def start_claim(request: PartyRequest, body: NewClaim, key: RetryKey = None) -> Any:
    """Start a draft, or get the one that is already open."""
    caller = request.auth
    start = partial(drafts.start_claim, party_id=caller.token.party_id, **dict(body))
    return describe(caller, caller.once(key, body, lambda: start(**caller.acting).reference))


@router.get("/claims/{reference}", response=A_CLAIM)
def get_claim(request: PartyRequest, reference: Reference) -> Any:
    """A claim's content, total and status."""
    claim = request.auth.claim(reference)
    request.auth.record("claim.viewed", claim)
    return ClaimReading(claim, request.auth.now)


@router.put("/claims/{reference}/statement", response=A_CLAIM)
def save_statement(
    request: PartyRequest, reference: Reference, body: Statement, key: RetryKey = None
) -> Any:
    """Replace a draft's statement."""
    return _save(request, reference, key, drafts.save_statement, **dict(body))


@router.put("/claims/{reference}/period", response=A_CLAIM)
def save_period(
    request: PartyRequest, reference: Reference, body: Period, key: RetryKey = None
) -> Any:
    """Say whether a Fuel Security draft is an anticipation, interim or final claim."""
    return _save(request, reference, key, fuel_security.save_period, **dict(body))


@router.put("/claims/{reference}/costs", response=A_CLAIM)
def save_costs(
    request: PartyRequest, reference: Reference, body: Costs, key: RetryKey = None
) -> Any:
    """Replace a Fuel Security draft's costs: the whole cost to date under its direction."""
    costs = {
        heading.value: (Decimal(cost.anticipation), Decimal(cost.security_period))
        for heading, cost in body.costs.items()
    }
    part: dict[str, object] = {"costs": costs, "revision": body.revision}
    if body.correction_reason:  # left out if empty, so that an older retry key still matches
        part["correction_reason"] = body.correction_reason
    return _save(request, reference, key, fuel_security.save_costs, **part)


def _save(request: PartyRequest, reference: str, key: str | None, action: Any, **part: Any) -> Any:
    caller = request.auth
    claim = caller.claim(reference)
    caller.once(key, part, partial(action, claim_id=claim.pk, **part, **caller.acting))
    return describe(caller, reference)
