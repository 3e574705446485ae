"""Who may take part in a Party's business (COMMITTEE-3)."""

from datetime import datetime
from uuid import UUID

from django.db.models import Exists, OuterRef, QuerySet

from claims.models import Claim
from committee.members.models import Appointment, Capacity, Committee, Referral, events_open_to
from p232site.accounts.models import User
from p232site.market.models import Instruction, Party


def voting_members(committee: Committee, at: datetime) -> QuerySet[User]:
    """Return the committee's chair and members who are in office at `at`."""
    seats = committee.appointments.in_force(at).voting()
    return User.objects.filter(pk__in=seats.values("person"))


def committees_of(person: User, at: datetime) -> list[UUID]:
    """Return the IDs of the committees on which the person has a vote."""
    seats = person.appointments.in_force(at).voting().order_by()
    return list(seats.values_list("committee", flat=True))


def experts(at: datetime) -> QuerySet[User]:
    seats = Appointment.objects.in_force(at).filter(capacity=Capacity.EXPERT)
    return User.objects.filter(pk__in=seats.values("person"))


def committee_for(claim: Claim) -> Committee | None:
    """Return the committee that decides this claim, or None if it has not been referred."""
    referral = Referral.objects.deciding().filter(claim=claim).select_related("committee").first()
    return referral.committee if referral else None


def votes_on(person: User, claim: Claim, at: datetime) -> bool:
    """Return whether the person is an unconflicted member of the committee deciding the claim."""
    committee = committee_for(claim)
    return (
        committee is not None
        and voting_members(committee, at).contains(person)
        and Claim.objects.reviewable_by(person).contains(claim)
    )


def parties_to_declare(person: User, at: datetime) -> QuerySet[Party]:
    """Return every Party that could claim and on which this person has made no declaration.

    Listing only the Parties that did claim would tell a conflicted member who had.
    """
    if not person.appointments.unexpired(at).exists():
        return Party.objects.none()
    events = events_open_to(person)
    instructed = Instruction.objects.filter(event__in=events, lead_party=OuterRef("pk"))
    # A claim outlives an instruction recorded in error, and must still be decided.
    once_instructed = events.filter(once_instructed=OuterRef("pk"))
    undeclared = Party.objects.exclude(declarations__person=person)
    return undeclared.filter(Exists(instructed) | Exists(once_instructed))
