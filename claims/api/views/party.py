"""What a Party was told to do, and by when it must claim."""

from datetime import date, datetime
from typing import Any
from uuid import UUID

from ninja import Field, Query, Router, Schema

from claims.api.views.caller import PartyRequest, PartyToken
from claims.api.views.errors import ERRORS
from claims.api.views.values import Page, Paging
from claims.models import Claim
from claims.queries.claim_windows import windows_under
from claims.queries.deadlines import Deadlines
from p232site.market import models

router = Router(tags=["Instructions and deadlines"], auth=PartyToken())


class Party(Schema):
    party_id: str = Field(validation_alias="party.code")
    name: str = Field(validation_alias="party.name")
    token_expires_at: datetime = Field(validation_alias="expires_at")


class Instruction(Schema):
    id: UUID
    event_id: UUID
    direction_id: UUID | None
    bm_unit: str = Field(validation_alias="bm_unit.code")
    basis: models.Instruction.Basis
    reference: str
    text: str
    starts_at: datetime
    ends_at: datetime | None
    qualifying_from: datetime | None = Field(description="Null if it gives no right to claim.")
    qualifying_until: datetime | None
    disqualification: str = Field(description="Why some or all of it does not count.")


class Deadline(Schema):
    event_id: UUID
    direction_id: UUID | None
    stage: Claim.Stage
    last_day: date | None = Field(description="To its end in London. Null until the event ends.")


@router.get("/party", response={200: Party, **ERRORS})
def get_party(request: PartyRequest) -> Any:
    """The Party that the token acts for."""
    return request.auth.token


@router.get("/instructions", response={200: Page[Instruction], **ERRORS})
def list_instructions(
    request: PartyRequest, paging: Query[Paging], event_id: UUID | None = None
) -> Any:
    """Instructions and directions to your BM Units."""
    instructions = request.auth.token.party.instructions.select_related("bm_unit")
    return paging.of(instructions.filter(event=event_id) if event_id else instructions)


@router.get("/deadlines", response={200: Page[Deadline], **ERRORS})
def list_deadlines(request: PartyRequest, paging: Query[Paging]) -> Any:
    """Each thing that you may claim for, with its deadline after any extension."""
    deadlines = Deadlines()
    return paging.of(
        [
            {
                "event_id": window.event.pk,
                "direction_id": window.direction and window.direction.pk,
                "stage": window.stage,
                "last_day": deadlines.of(window),
            }
            for window in windows_under(request.auth.token.party.instructions.all())
        ]
    )
