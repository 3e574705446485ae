"""Which minutes wait for whose approval."""

from collections.abc import Iterable
from datetime import datetime

from committee.members.models import Committee
from committee.sittings.models import Item, Sitting
from committee.sittings.queries.quorum import quorums_among
from p232site.accounts.models import User
from p232site.core.digests import digest_of_repr


def minutes_awaiting(committee: Committee, by: User, at: datetime) -> list[Item]:
    """Return items for `by` to approve: those they presided over, or whose presiders are gone."""
    items = Item.objects.with_minutes_to_approve().filter(sitting__committee=committee)
    if not items.exists():
        return []
    quorums = quorums_among(items, committee, at)
    return [
        item
        for item in items.select_related("sitting", "party")
        if by in (quorums[item.pk].presiding or quorums[item.pk].entitled)
    ]


def minutes_to_approve(sitting: Sitting, by: User, at: datetime) -> list[Item]:
    return [item for item in minutes_awaiting(sitting.committee, by, at) if item.sitting == sitting]


def fingerprint_of(items: Iterable[Item]) -> str:
    return digest_of_repr([(item.pk, item.minute) for item in items])
