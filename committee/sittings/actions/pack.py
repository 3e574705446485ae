"""A reader's meeting papers, after first bringing each claim's stored figures up to date."""

from datetime import datetime

from claims.models import UNDECIDED, Claim
from committee.decisions.actions.proposals import proposals_for
from committee.sittings.documents import render_pack_from
from committee.sittings.models import Sitting
from p232site.accounts.models import User


def render_pack(sitting: Sitting, reader: User, at: datetime) -> bytes:
    items = sitting.items.visible_to(reader, at)
    claims = Claim.objects.filter(agenda_items__in=items, state__in=UNDECIDED)
    return render_pack_from(sitting, reader, at, proposals_for(claims, reader))
