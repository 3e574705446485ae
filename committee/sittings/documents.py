"""The pack and the minutes, as PDFs made for one reader."""

from collections.abc import Mapping
from datetime import datetime
from uuid import UUID

from claims.models import Appeal, Claim
from committee.casework.models import Guidance
from committee.casework.queries.access import cases_for
from committee.casework.queries.peers import places_of
from committee.decisions.queries.proposals import Proposal
from committee.sittings.models import Sitting
from committee.sittings.queries.papers import (
    cases_in,
    deadlines_in,
    items_for,
    minutes_for,
    papers_for,
    requests_in,
)
from p232site.accounts.models import User
from p232site.files.documents.pdf import render_pdf


def render_pack_from(
    sitting: Sitting, reader: User, at: datetime, proposals: Mapping[UUID, Proposal]
) -> bytes:
    """Render the reader's meeting papers. They are never stored, as conflicts can change."""
    items = items_for(reader, at).filter(sitting=sitting)
    claims = Claim.objects.filter(agenda_items__in=items).select_related("assessment__schedule")
    places = places_of(claims.select_related("schedule").distinct(), cases_for(reader))
    business = [
        {
            "item": item,
            "cases": [
                _case(claim, appeal, proposals.get(claim.pk)) | {"places": places.get(claim.pk)}
                for claim, appeal in cases_in(item)
            ],
            "requests": requests_in(item),
            "deadlines": deadlines_in(item, reader),
        }
        for item in items
    ]
    context = papers_for(sitting, reader, at) | {"business": business, "in_pack": True}
    return render_pdf("sittings/pack_pdf.html", context)


def _case(claim: Claim, appeal: Appeal | None, proposal: Proposal | None) -> dict[str, object]:
    return {
        "claim": claim,
        "appeal": appeal,
        "decision": claim.decisions.select_related("outcome").last(),
        "proposal": proposal,
        "requests": claim.requests.filter(cancelled_at=None).prefetch_related("files"),
        "evidence": claim.evidence.select_related("file"),
        "guidance": Guidance.objects.bearing_on(claim),
        "advice": claim.notes.exclude(referral=None).select_related("author", "referral"),
    }


def render_minutes(sitting: Sitting, reader: User, at: datetime) -> bytes:
    return render_pdf("sittings/minutes_pdf.html", minutes_for(sitting, reader, at))
