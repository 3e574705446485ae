"""The content of a session's pages and PDFs, limited to what one reader may see."""

from datetime import date, datetime

from django.db.models import Prefetch, QuerySet, prefetch_related_objects

from claims.models import Appeal, Claim, ExtensionRequest
from claims.queries.claim_windows import windows_under
from claims.queries.deadlines import Deadlines
from committee.casework.models import Resolution
from committee.sittings.models import Block, Item, Motion, Sitting, Vote
from committee.sittings.queries.accepted import accepted_for
from committee.sittings.queries.block_minutes import BlockMinute, Row
from committee.sittings.queries.quorum import absent_from, members_attending
from committee.sittings.queries.scrutiny import reader_key, scrutiny_for
from p232site.accounts.models import User


def items_for(reader: User, at: datetime) -> QuerySet[Item]:
    claims = Claim.objects.select_related("direction").order_by("lodged_at", "position")
    motions = Motion.objects.select_related(
        "put_by", "claim", "block__put_by", "review__reviewer"
    ).prefetch_related(Prefetch("votes", Vote.objects.select_related("recorded_by")), "quorum")
    return (
        Item.objects.visible_to(reader, at)
        .select_related("sitting__committee", "event", "party", "approved_by")
        .prefetch_related(Prefetch("claims", claims), "requests", Prefetch("motions", motions))
    )


def cases_in(item: Item) -> list[tuple[Claim, Appeal | None]]:
    appeals = {
        each.claim_id: each for each in Appeal.objects.pending().filter(claim__agenda_items=item)
    }
    return [(claim, appeals.get(claim.pk)) for claim in item.claims.all()]


def requests_in(item: Item) -> list[tuple[ExtensionRequest, bool]]:
    """Return each of the item's requests for more time, with whether it is still pending."""
    pending = set(ExtensionRequest.objects.pending().filter(agenda_items=item))
    return [(request, request in pending) for request in item.requests.all()]


def deadlines_in(item: Item, reader: User) -> list[tuple[str, date]]:
    """Return the earliest deadline for each kind of claim open to the item's Party, or to any.

    Parties that the reader has a conflict with are left out, or their extensions would show.
    """
    conflicts = reader.declarations.filter(conflicted=True).values("party")
    deadlines, earliest = Deadlines(), dict[str, date]()
    for window in windows_under(item.instructions.exclude(lead_party__in=conflicts)):
        if day := deadlines.of(window):
            earliest[str(window)] = min(day, earliest.get(str(window), day))
    return list(earliest.items())


def papers_for(sitting: Sitting, reader: User, at: datetime) -> dict[str, object]:
    return {
        "sitting": sitting,
        "reader": reader,
        "made_at": at,
        "items": items_for(reader, at).filter(sitting=sitting),
        "attendances": sitting.attendances.select_related("person"),
    }


def minutes_for(sitting: Sitting, reader: User, at: datetime) -> dict[str, object]:
    """Return the minutes' template context. Approved items keep the names and order they had.

    A block's motions go in its table. Those from releases that kept no record of their checks stay
    under their items, so minutes that were approved then read as they did.
    """
    items = items_for(reader, at).filter(sitting=sitting)
    ordered = sorted(items, key=lambda item: (item.event.starts_at, item.title.casefold()))
    members = members_attending(sitting)
    motions = [motion for item in ordered for motion in item.motions.all()]
    acceptances = Resolution.objects.select_related("made_by")
    prefetch_related_objects(motions, Prefetch("accepted", acceptances))
    accepted, key = accepted_for(reader, motions), reader_key(reader)
    minutes, blocks = [], dict[Block, BlockMinute]()
    for item in ordered:
        took_no_part = [each for each in members if str(each.pk) in (item.took_no_part or ())]
        alone, in_table = [], False
        for motion in item.motions.all():
            absent = absent_from(motion, item, members)
            if motion.block and (scrutiny := scrutiny_for(key, motion.scrutiny)):
                table = blocks.setdefault(motion.block, BlockMinute(motion.block))
                table.add(Row(item, motion, scrutiny, took_no_part, absent, accepted[motion.pk]))
                in_table = True
            else:
                alone.append((motion, absent, accepted[motion.pk]))
        moved = {motion.claim_id for motion in item.motions.all()}
        has_more = item.minute or item.requests.all() or len(item.claims.all()) > len(moved)
        if alone or has_more or not in_table:
            minutes.append(
                {"item": item, "took_no_part": took_no_part, "motions": alone, "in_table": in_table}
            )
    names = (item.committee_name for item in ordered if item.committee_name)
    committee = next(names, sitting.committee.name)
    return papers_for(sitting, reader, at) | {
        "blocks": sorted(blocks.values(), key=lambda each: each.block.put_at),
        "minutes": minutes,
        "committee_name": committee,
    }
