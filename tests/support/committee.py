"""Committees whose members are ready to see claims, made through the real actions."""

from itertools import count

from django.utils import timezone

from committee.members.actions import appointments, declarations
from committee.members.actions.referrals import put_before_committee
from committee.members.models import Capacity
from committee.members.queries import voting_members
from p232site.accounts.models import Role, User
from p232site.core.london import london_date
from tests.support.people import make_user

_serial = count(1)


def a_secretary():
    secretariat = User.objects.with_role(Role.SECRETARIAT).filter(memberships=None)
    return secretariat.first() or make_user(Role.SECRETARIAT)


def _panel_decision(now):
    now = now or timezone.now()
    return {
        "decided_on": london_date(now),
        "minute_reference": "Panel 301/04",
        "by": a_secretary(),
        "now": now,
    }


def make_committee(*, members=3, name=None, parent=None, now=None):
    """The first member is the chair. All have given the undertaking; none has declared."""
    committee = appointments.establish_committee(
        name=name or f"Example Claims Committee {next(_serial)}",
        terms_of_reference="To determine claims under Section G.",
        parent_id=parent and parent.pk,
        **_panel_decision(now),
    )
    for seat in range(members):
        make_member(committee, capacity=Capacity.MEMBER if seat else Capacity.CHAIR, now=now)
    return committee


def appoint(committee, person, *, now=None, **details):
    decision = _panel_decision(now)
    details.setdefault("first_day", decision["decided_on"])
    return appointments.appoint(
        committee_id=committee.pk, person_id=person.pk, **details, **decision
    )


def make_member(committee, *, capacity=Capacity.MEMBER, clear_of=(), now=None, **details):
    person, now = make_user(**details), now or timezone.now()
    appoint(committee, person, capacity=capacity, now=now)
    declarations.give_undertaking(by=person, now=now)
    declarations.declare_no_conflict(party_ids=[party.pk for party in clear_of], by=person, now=now)
    return person


def make_expert(committee, **details):
    return make_member(committee, capacity=Capacity.EXPERT, **details)


def members_of(committee):
    """The voting members, chair first."""
    chairs = committee.appointments.filter(capacity=Capacity.CHAIR).values_list("person", flat=True)
    chairs = set(chairs)
    return sorted(voting_members(committee, timezone.now()), key=lambda m: m.pk not in chairs)


def recuse(person, party, *, now=None):
    return declarations.declare_conflict(
        party_id=party.pk, interest="Holds shares in it.", by=person, now=now or timezone.now()
    )


def clear_members(committee, party, *, now=None):
    """Each member who has not yet declared on the Party declares no conflict."""
    for member in members_of(committee):
        if not member.declarations.filter(party=party).exists():
            declarations.declare_no_conflict(
                party_ids=[party.pk], by=member, now=now or timezone.now()
            )


def put_before(claim, committee=None, *, now=None):
    """Let a committee's members see a lodged claim, whose state stays as it is."""
    committee = committee or make_committee(now=now)
    clear_members(committee, claim.party, now=now)
    put_before_committee(
        claim_id=claim.pk, committee_id=committee.pk, by=a_secretary(), now=now or timezone.now()
    )
    return committee
