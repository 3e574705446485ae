"""The list of sessions, one session's agenda, and its PDFs."""

from datetime import datetime
from io import BytesIO
from uuid import UUID

from django.db.models import Count, Q
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from claims.models import State
from committee.decisions.actions.proposals import proposals_for
from committee.members.models import Committee
from committee.sittings.actions.pack import render_pack
from committee.sittings.actions.records import audit_items_viewed, takes_no_part_in
from committee.sittings.actions.sample import takes_blocks
from committee.sittings.documents import render_minutes
from committee.sittings.models import Item, Sitting
from committee.sittings.queries import business, papers
from committee.sittings.queries.floor import open_votes_in, version_of
from committee.sittings.queries.quorum import quorums_among
from committee.sittings.views.base import sitting_or_404
from p232site.accounts.models import Role, User
from p232site.accounts.queries import signed_in
from p232site.audit.actions import trail
from p232site.core.arrival import arrived_at
from p232site.core.digests import digest_of_repr
from p232site.core.following import not_modified_response
from p232site.core.london import london_date
from p232site.core.paging import page_of
from p232site.files.views.background import Maker, is_file, made_file

# The worker makes a pack, or minutes, that cover more claims than this.
LONG_PACK, LONG_MINUTES = 8, 40


@require_safe
def sitting_list(request: HttpRequest) -> HttpResponse:
    user, now = signed_in(request), arrived_at(request)
    visible = Q(items__in=Item.objects.visible_to(user, now))
    sittings = Sitting.objects.visible_to(user, now).annotate(
        item_count=Count("items", filter=visible)
    )
    context = {
        "page": page_of(request, sittings.select_related("committee").order_by("-starts_at", "pk")),
        "has_committees": Committee.objects.exists(),
    }
    return render(request, "sittings/list.html", context)


@require_safe
def sitting_detail(request: HttpRequest, sitting_id: UUID) -> HttpResponse:
    user, now = signed_in(request), arrived_at(request)
    sitting = sitting_or_404(request, sitting_id)
    if reply := not_modified_response(request, version := version_of(sitting, user, now)):
        return reply
    quorums = quorums_among(sitting.items.all(), sitting.committee, now)
    items = list(papers.items_for(user, now).filter(sitting=sitting))
    undecided = business.still_to_decide(sitting, items)
    # A claim in an open block has its award in its motion, and so needs no working out.
    to_hear = [item for item in undecided if not business.is_in_open_block(item)]
    claims = [c for item in to_hear for c in item.claims.all() if c.state == State.UNDER_REVIEW]
    proposals = proposals_for(claims, user) if claims else {}
    places = dict.fromkeys(undecided, 1) | dict.fromkeys(to_hear, 0)
    context = papers.papers_for(sitting, user, now) | {
        "version": version,
        "questions": open_votes_in(sitting, user, now) if sitting.is_open else [],
        "agenda": [
            business.AgendaRow.of(item, quorums[item.pk], proposals, is_undecided=item in places)
            for item in sorted(items, key=lambda item: places.get(item, 2))
        ],
        "next_item": to_hear[0] if to_hear and sitting.is_open else None,
        "may_move_block": takes_blocks(sitting) and len(claims) > 1,
        "may_arrange": Role.SECRETARIAT in user.roles
        and not (sitting.closed_at or takes_no_part_in(sitting, user)),
    }
    trail.record("session.viewed", subject=sitting, by=user, at=now)
    return render(request, "sittings/sitting.html", context)


@require_safe
def pack(request: HttpRequest, sitting_id: UUID) -> HttpResponseBase:
    sitting = sitting_or_404(request, sitting_id)
    return _download(request, sitting, "pack", pack_file, LONG_PACK)


@require_safe
def minutes_pdf(request: HttpRequest, sitting_id: UUID) -> HttpResponseBase:
    sitting = sitting_or_404(request, sitting_id)
    if not sitting.opened_at:
        raise Http404
    return _download(request, sitting, "minutes", minutes_file, LONG_MINUTES)


def pack_file(reader: User, now: datetime, sitting_id: UUID | str) -> BytesIO:
    return BytesIO(render_pack(Sitting.objects.get(pk=sitting_id), reader, now))


def minutes_file(reader: User, now: datetime, sitting_id: UUID | str) -> BytesIO:
    return BytesIO(render_minutes(Sitting.objects.get(pk=sitting_id), reader, now))


def _download(
    request: HttpRequest, sitting: Sitting, name: str, make: Maker, most_items: int
) -> HttpResponseBase:
    """Send a session's PDF. One made before the reader declared a conflict is made again."""
    user, now = signed_in(request), arrived_at(request)
    listed = sorted(map(str, sitting.items.visible_to(user, now).values_list("pk", "claims")))
    response = made_file(
        request,
        make,
        sitting.pk,
        name=f"{name}-{london_date(sitting.starts_at)}.pdf",
        is_long=len(listed) > most_items,
        version=digest_of_repr(listed),
    )
    if is_file(response):
        audit_items_viewed(f"{name}.downloaded", sitting, user, now)
    return response
