"""A Black Start claim's costs and volumes."""

import json
from datetime import date
from functools import partial
from typing import Any

from ninja import Field, File, Form, Query, Router, Schema, UploadedFile

from claims.actions.schedule import save_schedule, schedule_of
from claims.api.views.caller import Caller, PartyRequest, PartyToken, RetryKey
from claims.api.views.drafts import A_CLAIM, Part
from claims.api.views.errors import ERRORS
from claims.api.views.replies import describe
from claims.api.views.values import (
    Body,
    Factor,
    Money,
    MoneyIn,
    Name,
    NumberIn,
    Page,
    Paging,
    Reference,
    Volume,
)
from claims.schedules.actions.price_changes import up_to_date
from claims.schedules.documents.uploads import read_schedule
from claims.schedules.queries.stored_lines import read_valued_lines
from p232site.core.digests import digest_of_repr

router = Router(tags=["Schedules"], auth=PartyToken())


class NewLine(Body):
    bm_unit: Name
    settlement_date: date
    settlement_period: int = Field(ge=1, le=50)
    fuel: MoneyIn = "0"
    electricity: MoneyIn = "0"
    standby: MoneyIn = "0"
    lost_revenue: MoneyIn = "0"
    other: MoneyIn = "0"
    savings: MoneyIn = Field("0", description="Positive: it is taken off the costs.")
    volume_mwh: NumberIn = Field(description="Negative for less export or more import.")
    tlm: NumberIn | None = Field(None, description="Your estimate, outside a market suspension.")
    volume_value: MoneyIn | None = Field(None, description="Ignored: send back a line as given.")
    net: MoneyIn | None = Field(None, description="Ignored likewise.")


class Schedule(Part):
    lines: list[NewLine] = Field(min_length=1)


class Line(Schema):
    bm_unit: str
    settlement_date: date = Field(validation_alias="day")
    settlement_period: int = Field(validation_alias="period")
    fuel: Money
    electricity: Money
    standby: Money
    lost_revenue: Money
    other: Money
    savings: Money
    volume_mwh: Volume
    tlm: Factor | None
    volume_value: Money = Field(description="B.")
    net: Money = Field(description="A − B.")


@router.get("/claims/{reference}/schedule", response={200: Page[Line], **ERRORS})
def list_lines(request: PartyRequest, reference: Reference, paging: Query[Paging]) -> Any:
    """Each line with its value, by BM Unit and then time."""
    claim = request.auth.claim(reference)
    schedule = up_to_date(schedule_of(claim))
    # Lines are stored by unit, so find the page's units and read only those.
    counts = sorted(schedule.units.values_list("code", "line_count"))
    page = paging.of([(code, place) for code, count in counts for place in range(count)])
    units = {
        code: list(read_valued_lines(schedule, only_unit=code)) for code in dict(page["items"])
    }
    lines = [units[code][place] for code, place in page["items"]]
    request.auth.record("claim.schedule_viewed", claim)
    return page | {
        "items": [v.line._asdict() | {"volume_value": v.volume_value, "net": v.net} for v in lines]
    }


@router.put("/claims/{reference}/schedule", response=A_CLAIM)
def save_lines(
    request: PartyRequest, reference: Reference, body: Schedule, key: RetryKey = None
) -> Any:
    """Replace all a draft's lines: any that you leave out is removed. Past 10,000, send a file."""
    records = json.dumps([dict(line) for line in body.lines], default=str).encode()
    return _replace(request.auth, reference, key, records, "lines", body.revision)


@router.post("/claims/{reference}/schedule/file", response=A_CLAIM)
def upload_schedule(
    request: PartyRequest,
    reference: Reference,
    file: File[UploadedFile],
    revision: Form[int | None] = None,
    key: RetryKey = None,
) -> Any:
    """Replace all a draft's lines from a CSV file or workbook, which needs costs and volumes."""
    return _replace(request.auth, reference, key, file, file.name or "file", revision)


def _replace(
    caller: Caller, reference: str, key: str | None, source: Any, name: str, revision: int | None
) -> Any:
    """Replace a draft's lines from JSON or a file. One reader reports every wrong line of both."""
    claim = caller.claim(reference)
    schedule_of(claim)
    read = read_schedule(source, event=claim.event, party=claim.party, name=name)
    content = (digest_of_repr(read.lines), revision) if key else None
    save = partial(save_schedule, claim_id=claim.pk, lines=read.lines, revision=revision)
    caller.once(key, content, partial(save, **caller.acting))
    return describe(caller, reference, [*read.warnings, *read.remarks])
