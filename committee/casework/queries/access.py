"""Who may do what to a case. A claim that someone cannot see does not exist for them."""

from datetime import datetime
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404

from claims.models import Addressee, Claim, InformationRequest, Message
from claims.models.claim import ClaimQuerySet
from claims.models.messages import MessageQuerySet
from claims.models.requests import InformationRequestQuerySet
from committee.casework.models import Guidance
from committee.members.models import Referral
from committee.members.queries import events_open_to, votes_on, voting_members
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role

DELIBERATORS = (Role.SECRETARIAT, Role.COMMITTEE)


def cases_for(user: User) -> ClaimQuerySet:
    """The claims whose deliberations this person may follow.

    The Authority reads Fuel Security applications, but that opens none of the committee's papers.
    """
    if Role.AUTHORITY in user.roles and Role.SECRETARIAT not in user.roles:
        return Claim.objects.none()
    return Claim.objects.reviewable_by(user)


def claims_read_by(user: User) -> ClaimQuerySet:
    """For the Authority's pages. A conflict declared as a member holds there too."""
    conflicts = user.declarations.filter(conflicted=True).values("party")
    return Claim.objects.reviewable_by(user).exclude(party__in=conflicts)


def case_for(by: User, claim_id: UUID, *roles: Role) -> Claim:
    require_role(by, *roles)
    claims = cases_for(by).select_related("event", "party", "schedule")
    return get_object_or_404(claims, pk=claim_id)


def requests_put_to(user: User) -> InformationRequestQuerySet:
    """Those that the System Operator or a distributor answers in the console."""
    requests = InformationRequest.objects.put_to(user).exclude(addressee=Addressee.PARTY)
    return requests.filter(claim__event__in=events_open_to(user))


def messages_open_to(user: User) -> MessageQuerySet:
    """Those on a claim go with the claim. Those on an event are for the secretariat alone."""
    readable = Q(claim__in=cases_for(user))
    if Role.SECRETARIAT in user.roles:
        readable |= Q(claim=None, event__in=events_open_to(user)) & ~Q(party__in=user.party_roles)
    return Message.objects.filter(readable)


def require_vote(by: User, claim: Claim, now: datetime) -> None:
    if not votes_on(by, claim, now):
        raise PermissionDenied("Only a member of the committee deciding this claim can do this.")


def may_write(person: User, claim: Claim, now: datetime) -> bool:
    """The secretariat may write for the committee, though it decides nothing."""
    return Role.SECRETARIAT in person.roles or votes_on(person, claim, now)


def require_pen(by: User, claim: Claim, now: datetime) -> None:
    if not may_write(by, claim, now):
        raise PermissionDenied("Only the secretariat, or a member deciding the claim, can do this.")


def guidance_open_to(user: User) -> QuerySet[Guidance]:
    about = Q(claim=None) | Q(claim__in=claims_read_by(user))
    return Guidance.objects.filter(about, event__in=events_open_to(user))


def advises_on(person: User, referral: Referral, now: datetime) -> bool:
    if referral.ended_at:
        return False
    if committee := referral.committee:
        return not committee.decides and voting_members(committee, now).contains(person)
    return referral.expert_id == person.pk
