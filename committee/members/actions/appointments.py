"""The Panel's decisions on committees and who sits on them, as the secretariat records them."""

from datetime import date, datetime
from uuid import UUID

from django.db.models import Q

from committee.members.actions.access import refresh_access
from committee.members.models import UNAPPOINTABLE, Appointment, Capacity, Committee
from p232site.accounts.models import Role, RoleGrant, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import end_of_day, start_of_day
from p232site.jobs.actions.mail import queue_mail
from p232site.market.rules.panel_minutes import Minute


@change
def establish_committee(
    *,
    name: str,
    terms_of_reference: str = "",
    parent_id: UUID | None = None,
    decided_on: date,
    minute_reference: str,
    by: User,
    now: datetime,
) -> Committee:
    require_role(by, Role.SECRETARIAT)
    Minute(decided_on, minute_reference).check(now)
    _check_name_is_free(name)
    parent = Committee.objects.get(pk=parent_id) if parent_id else None
    if parent and not parent.decides:
        raise Refused(f"{parent} is a sub-committee, so it cannot have one of its own.")
    committee = Committee.objects.create(
        name=name,
        parent=parent,
        terms_of_reference=terms_of_reference,
        decided_on=decided_on,
        minute_reference=minute_reference,
    )
    _record_terms("committee.established", committee, by, now)
    return committee


@change
def revise_terms(
    *,
    committee_id: UUID,
    name: str,
    terms_of_reference: str,
    decided_on: date,
    minute_reference: str,
    by: User,
    now: datetime,
) -> Committee:
    require_role(by, Role.SECRETARIAT)
    Minute(decided_on, minute_reference).check(now)
    committee = Committee.objects.get(pk=committee_id)
    _check_name_is_free(name, other_than=committee)
    committee.name, committee.terms_of_reference = name, terms_of_reference
    committee.decided_on, committee.minute_reference = decided_on, minute_reference
    committee.save()
    _record_terms("committee.terms_revised", committee, by, now)
    return committee


@change
def appoint(
    *,
    committee_id: UUID,
    person_id: UUID,
    capacity: Capacity = Capacity.MEMBER,
    first_day: date,
    last_day: date | None = None,
    decided_on: date,
    minute_reference: str,
    by: User,
    now: datetime,
) -> Appointment:
    require_role(by, Role.SECRETARIAT)
    Minute(decided_on, minute_reference).check(now)
    if last_day and last_day < first_day:
        raise Refused("The last day cannot be before the first.")
    committee, person = Committee.objects.get(pk=committee_id), User.objects.get(pk=person_id)
    appointment = Appointment(
        committee=committee,
        person=person,
        capacity=capacity,
        # The start is never backdated, so a seat can follow one that ended earlier today.
        starts_at=max(start_of_day(first_day), now),
        ends_at=end_of_day(last_day) if last_day else None,
        decided_on=decided_on,
        minute_reference=minute_reference,
    )
    if appointment.ends_at and appointment.ends_at <= now:
        raise Refused("That appointment would already be over. Check its last day.")
    _check_independence(person, capacity)
    _check_seat_is_free(appointment)
    appointment.save()
    if capacity != Capacity.SECRETARY:
        RoleGrant.objects.get_or_create(user=person, role=Role.COMMITTEE)
        context = {"appointment": appointment}
        queue_mail("appointed", to=[person], key=f"appointed:{appointment.pk}", context=context)
    refresh_access(person=person)
    trail.record(
        "committee.appointed",
        subject=committee,
        by=by,
        at=now,
        person=person.pk,
        capacity=capacity,
        first_day=first_day,
        last_day=last_day,
        minute_reference=minute_reference,
    )
    return appointment


@change
def end_appointment(
    *, appointment_id: UUID, last_day: date | None = None, reason: str, by: User, now: datetime
) -> Appointment:
    """End an appointment at the close of `last_day`, or at once if no day is given."""
    require_role(by, Role.SECRETARIAT)
    appointment = Appointment.objects.get(pk=appointment_id)
    ends_at = end_of_day(last_day) if last_day else now
    if ends_at < now:
        raise Refused("The last day cannot be in the past. Leave it empty to end it now.")
    if appointment.ends_at and appointment.ends_at <= ends_at:
        raise Refused("This appointment ends by then already.")
    appointment.ends_at = ends_at
    appointment.save()
    person = appointment.person
    if not person.appointments.unexpired(now).exclude(capacity=Capacity.SECRETARY).exists():
        RoleGrant.objects.filter(user=person, role=Role.COMMITTEE).delete()
    refresh_access(person=person)
    trail.record(
        "committee.appointment_ended",
        subject=appointment.committee,
        by=by,
        at=now,
        person=person.pk,
        ends_at=ends_at,
        reason=reason,
    )
    return appointment


def _check_name_is_free(name: str, other_than: Committee | None = None) -> None:
    if any(other != other_than for other in Committee.objects.filter(name__iexact=name)):
        raise Refused(f"There is already a committee called {name}.")


def _check_independence(person: User, capacity: Capacity) -> None:
    roles = set(person.role_grants.values_list("role", flat=True))
    if capacity == Capacity.SECRETARY:
        if Role.SECRETARIAT not in roles:
            raise Refused(f"The secretary must be in the secretariat, and {person} is not.")
    elif roles.intersection(UNAPPOINTABLE):
        raise Refused(
            f"{person} is in the secretariat or the Authority, so cannot be a member or an expert."
        )


def _check_seat_is_free(new: Appointment) -> None:
    overlapping = new.committee.appointments.unexpired(new.starts_at)
    overlapping = overlapping.filter(Q(starts_at__lt=new.ends_at) if new.ends_at else Q())
    if overlapping.filter(person=new.person).exists():
        raise Refused(f"{new.person} already has an appointment here then. End that one first.")
    if new.capacity == Capacity.CHAIR and (chair := overlapping.filter(capacity=Capacity.CHAIR)):
        raise Refused(f"{chair[0].person} is the chair then. End that appointment first.")


def _record_terms(action: str, committee: Committee, by: User, now: datetime) -> None:
    trail.record(
        action,
        subject=committee,
        by=by,
        at=now,
        name=committee.name,
        terms_of_reference=committee.terms_of_reference,
        decided_on=committee.decided_on,
        minute_reference=committee.minute_reference,
    )
