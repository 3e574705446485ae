"""Permissions on a claim under review. A claim that someone may not see is a 404 for them."""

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
from committee.members.models import Capacity, Referral, events_open_to
from committee.members.queries import committee_for, votes_on, voting_members
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role

DELIBERATORS = (Role.SECRETARIAT, Role.COMMITTEE)


def cases_for(user: User) -> ClaimQuerySet:
    """Return the claims whose deliberations this person may see.

    The Authority reads Fuel Security applications, but that opens none of the committee's papers.
    """
    if Role.AUTHORITY in user.roles and Role.SECRETARIAT not in user.roles:
        return Claim.objects.none()
    return Claim.objects.reviewable_by(user)


def claims_read_by(user: User) -> ClaimQuerySet:
    """Return the claims that this user may read on the Authority's pages.

    The claims of any Party with which the user has declared a conflict of interest are left out.
    """
    conflicts = user.declarations.filter(conflicted=True).values("party")
    return Claim.objects.reviewable_by(user).exclude(party__in=conflicts)


def case_for(by: User, claim_id: UUID, *roles: Role) -> Claim:
    require_role(by, *roles)
    claims = cases_for(by).select_related("event", "party", "schedule")
    return get_object_or_404(claims, pk=claim_id)


def requests_put_to(user: User) -> InformationRequestQuerySet:
    """Return the requests that this System Operator or distributor user answers in the console."""
    requests = InformationRequest.objects.put_to(user).exclude(addressee=Addressee.PARTY)
    return requests.filter(claim__event__in=events_open_to(user))


def messages_open_to(user: User) -> MessageQuerySet:
    """Return messages on the user's cases and, for the secretariat, those on a whole event."""
    readable = Q(claim__in=cases_for(user))
    if Role.SECRETARIAT in user.roles:
        readable |= Q(claim=None, event__in=events_open_to(user)) & ~Q(party__in=user.party_roles)
    return Message.objects.filter(readable)


def require_vote(by: User, claim: Claim, now: datetime) -> None:
    if not votes_on(by, claim, now):
        raise PermissionDenied("Only a member of the committee deciding this claim can do this.")


def may_edit_case(person: User, claim: Claim, now: datetime) -> bool:
    """Return whether the person may edit the case: the secretariat, or a member who votes on it."""
    return Role.SECRETARIAT in person.roles or votes_on(person, claim, now)


def require_edit_permission(by: User, claim: Claim, now: datetime) -> None:
    if not may_edit_case(by, claim, now):
        raise PermissionDenied("Only the secretariat, or a member deciding the claim, can do this.")


def may_reword(person: User, claim: Claim, at: datetime) -> bool:
    """Allow the secretariat and the chair, or any voting member if no chair votes on the claim."""
    if Role.SECRETARIAT in person.roles:
        return True
    if not ((committee := committee_for(claim)) and votes_on(person, claim, at)):
        return False
    seat = committee.appointments.in_force(at).filter(capacity=Capacity.CHAIR).first()
    return seat is None or seat.person == person or not votes_on(seat.person, claim, at)


def guidance_open_to(user: User) -> QuerySet[Guidance]:
    about = Q(claim=None) | Q(claim__in=claims_read_by(user))
    return Guidance.objects.filter(about, event__in=events_open_to(user))


def advises_on(person: User, referral: Referral, now: datetime) -> bool:
    if referral.ended_at:
        return False
    if committee := referral.committee:
        return not committee.decides and voting_members(committee, now).contains(person)
    return referral.expert_id == person.pk
