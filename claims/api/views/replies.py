"""The schemas in which the API returns a claim."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any
from uuid import UUID

from django.conf import settings
from ninja import Field, Schema

from claims import models
from claims.api.views.caller import Caller
from claims.api.views.values import Money, Volume
from claims.queries.checks import obstacles
from claims.queries.deadlines import Deadlines, claim_deadline
from claims.queries.draft_deadlines import earliest_deadline
from claims.queries.due_dates import Due, answers_due, material_due
from claims.queries.signed_content import total_sought
from claims.schedules.actions.price_changes import refresh_schedule

_AWAITING_NOTICE = "notice_to_follow"


class ClaimSummary(Schema):
    reference: str
    form: str = Field(validation_alias="form_number")
    event_id: UUID
    direction_id: UUID | None
    stage: models.Claim.Stage
    status: str = Field(description=f"{', '.join(models.State.values)} or {_AWAITING_NOTICE}.")
    lodged_at: datetime | None
    amount_claimed: Money | None = Field(description="Null until it is lodged.")
    url: str = Field(description="Its page, where a signatory checks and signs it.")

    @staticmethod
    def resolve_status(claim: Any) -> str:
        return _AWAITING_NOTICE if claim.awaits_notice else str(claim.state)

    @staticmethod
    def resolve_url(claim: models.Claim) -> str:
        return f"{settings.P232_BASE_URL}{claim.get_absolute_url()}"


class ScheduleTotals(Schema):
    line_count: int
    volume_mwh: Volume
    avoidable_cost: Money = Field(description="A.")
    volume_value: Money = Field(description="B.")
    net: Money
    provisional: bool = Field(description="B may yet change, as when no price is approved.")


class ExceptionalCost(Schema):
    heading: models.ExceptionalCost.Heading
    anticipation: Money
    security_period: Money


class FollowUp(Schema):
    title: str
    last_day: date = Field(validation_alias="day", description="To its end in London.")
    url: str = Field(description="The page on which a person deals with it.")

    @staticmethod
    def resolve_url(due: Due) -> str:
        return f"{settings.P232_BASE_URL}{due.url}"


class Claim(ClaimSummary):
    deadline: date | None = Field(description="For a draft, the earliest that binds its costs.")
    total: Money = Field(description="What it seeks, or would if it were lodged now.")
    obstacles: list[str] = Field(description="What stops a draft being signed.")
    follow_ups: list[FollowUp] = Field(description="Answers and evidence now due from you.")
    statement: str
    other_changes: str
    on_behalf_of: str
    costs_to: date | None
    schedule: ScheduleTotals | None = Field(description="Black Start only.")
    costs: list[ExceptionalCost] = Field(description="Fuel Security only.")
    revisions: dict[str, int] = Field(description="Each part's revision, to send back with it.")
    warnings: list[str] = Field(description="Things to check in a schedule that was just sent.")


class ClaimReading:
    """The source of a `Claim` reply: computed values, falling back to the claim's attributes."""

    def __init__(self, claim: models.Claim, now: datetime, warnings: Sequence[str] = ()) -> None:
        refresh_schedule(claim)
        parts = ["schedule"] if claim.is_black_start else ["period", "costs"]
        self._claim = claim
        earliest = earliest_deadline(claim, now, Deadlines()) if claim.is_draft else None
        self.deadline = earliest.day if earliest else claim_deadline(claim)
        self.total = total_sought(claim) if claim.is_draft else claim.amount_claimed
        self.obstacles = obstacles(claim, now) if claim.is_draft else []
        self.follow_ups = [] if claim.is_draft else _follow_ups(claim)
        self.revisions = {part: claim.revision_of(part) for part in ["statement", *parts]}
        self.warnings = list(warnings)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._claim, name)


def describe(caller: Caller, reference: str, warnings: Sequence[str] = ()) -> ClaimReading:
    return ClaimReading(caller.claim(reference), caller.now, warnings)


def _follow_ups(claim: models.Claim) -> list[Due]:
    material = material_due(models.Claim.objects.filter(pk=claim.pk))
    return [*material, *answers_due(claim.requests.outstanding().to_party())]
