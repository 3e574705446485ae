"""Who may take part in a Party's business, and the ClaimAccess that follows (COMMITTEE-3)."""

from datetime import datetime

from django.db.models import Q, QuerySet

from claims.models import Claim, ClaimAccess
from committee.members.models import Appointment, Capacity, Committee, Declaration, Referral
from p232site.accounts.models import User
from p232site.market.models import Event, Instruction


def events_open_to(person: User) -> QuerySet[Event]:
    """Whoever belongs to an instructed Party takes no part in that event."""
    own = Instruction.objects.filter(lead_party__memberships__user=person).values("event")
    return Event.objects.exclude(pk__in=own)


def voting_members(committee: Committee, at: datetime) -> QuerySet[User]:
    """The chair and members in office."""
    seats = committee.appointments.in_force(at).voting()
    return User.objects.filter(pk__in=seats.values("person"))


def experts(at: datetime) -> QuerySet[User]:
    seats = Appointment.objects.in_force(at).filter(capacity=Capacity.EXPERT)
    return User.objects.filter(pk__in=seats.values("person"))


def committee_for(claim: Claim) -> Committee | None:
    """The committee that decides this claim, once it has been put before one."""
    referral = Referral.objects.deciding().filter(claim=claim).select_related("committee").first()
    return referral.committee if referral else None


def votes_on(person: User, claim: Claim, at: datetime) -> bool:
    """Whether this is an unconflicted member of the committee that decides the claim."""
    committee = committee_for(claim)
    return (
        committee is not None
        and voting_members(committee, at).contains(person)
        and Claim.objects.reviewable_by(person).contains(claim)
    )


def refresh_access(*, claim: Claim | None = None, person: User | None = None) -> None:
    """Rewrite ClaimAccess, for one claim or one person, from the records that justify it.

    Every action that changes one of those records ends here, and nothing else writes ClaimAccess.
    Each row carries its appointment's dates, so access starts and stops on time with no sweep.
    """
    this_claim = Q(claim=claim) if claim else Q()
    referrals = Referral.objects.live().filter(this_claim)
    seats = Appointment.objects.filter(person__undertaking__isnull=False)
    clear = Declaration.objects.filter(conflicted=False, party__in=referrals.values("claim__party"))
    stale = ClaimAccess.objects.filter(this_claim)
    if person:
        seats, clear = seats.filter(person=person), clear.filter(person=person)
        stale = stale.filter(user=person)
    cleared = set(clear.values_list("person", "party"))
    members, advisers = list(seats.voting()), list(seats.filter(capacity=Capacity.EXPERT))

    stale.delete()
    ClaimAccess.objects.bulk_create(
        ClaimAccess(
            claim_id=claim_id,
            user_id=seat.person_id,
            starts_at=seat.starts_at,
            ends_at=seat.ends_at,
        )
        for claim_id, party_id, committee_id, expert_id in referrals.values_list(
            "claim", "claim__party", "committee", "expert"
        )
        for seat in (members if committee_id else advisers)
        if seat.committee_id == committee_id or seat.person_id == expert_id
        if (seat.person_id, party_id) in cleared
    )
