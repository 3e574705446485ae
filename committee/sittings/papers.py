"""A session as one reader may know it, for pages and PDFs alike."""

from datetime import datetime

from django.db.models import Prefetch, QuerySet

from claims.models import Claim
from committee.decisions.proposals import proposal_for
from committee.sittings.models import Item, Motion, Sitting
from p232site.accounts.models import User
from p232site.files.pdf import render_pdf


def items_for(reader: User, at: datetime) -> QuerySet[Item]:
    claims = Claim.objects.select_related("direction").order_by("lodged_at", "position")
    motions = Motion.objects.select_related("put_by", "claim").prefetch_related("votes", "quorum")
    return (
        Item.objects.visible_to(reader, at)
        .select_related("sitting__committee", "event", "party", "approved_by")
        .prefetch_related(Prefetch("claims", claims), Prefetch("motions", motions))
    )


def papers_for(sitting: Sitting, reader: User, at: datetime) -> dict[str, object]:
    return {
        "sitting": sitting,
        "reader": reader,
        "made_at": at,
        "items": items_for(reader, at).filter(sitting=sitting),
        "attendances": sitting.attendances.select_related("person"),
    }


def render_pack(sitting: Sitting, reader: User, at: datetime) -> bytes:
    """Made afresh each time, so that it is true to the reader's conflicts as they are now."""
    business = [
        (item, [(claim, proposal_for(claim)) for claim in item.claims.all()])
        for item in items_for(reader, at).filter(sitting=sitting)
    ]
    context = papers_for(sitting, reader, at) | {"business": business}
    return render_pdf("sittings/pack_pdf.html", context)


def render_minutes(sitting: Sitting, reader: User, at: datetime) -> bytes:
    return render_pdf("sittings/minutes_pdf.html", papers_for(sitting, reader, at))
