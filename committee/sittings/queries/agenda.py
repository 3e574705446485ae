"""What is waiting for a place on a session's agenda."""

from django.db.models import QuerySet

from claims.models import Claim, ExtensionRequest, State
from committee.members.models import Referral, events_open_to
from committee.sittings.models import Item, Sitting
from p232site.accounts.models import User


def claims_before(sitting: Sitting, by: User) -> QuerySet[Claim]:
    """Return the claims referred to the session's committee that are not yet on its agendas."""
    referred = sitting.committee.referrals.live().values("claim")
    claims = Claim.objects.reviewable_by(by).filter(pk__in=referred).exclude(state=State.WITHDRAWN)
    listed = _listed(sitting).filter(sitting__committee=sitting.committee)
    return claims.exclude(agenda_items__in=listed)


def requests_before(sitting: Sitting, by: User) -> QuerySet[ExtensionRequest]:
    """Return pending requests for more time that are on no agenda and with no other committee."""
    if not sitting.committee.decides:
        return ExtensionRequest.objects.none()
    elsewhere = Referral.objects.deciding().exclude(committee=sitting.committee).values("claim")
    requests = ExtensionRequest.objects.pending().filter(event__in=events_open_to(by))
    return requests.exclude(claim__in=elsewhere).exclude(agenda_items__in=_listed(sitting))


def _listed(sitting: Sitting) -> QuerySet[Item]:
    return Item.objects.still_to_be_heard() | Item.objects.filter(sitting=sitting)
