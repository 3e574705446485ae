"""Inviting and chasing Parties in bulk. An administrator must approve every invitation."""

from collections.abc import Sequence
from datetime import datetime
from uuid import UUID

from django.shortcuts import get_object_or_404

from claims.queries.claim_windows import windows_under
from claims.queries.deadlines import Deadlines
from committee.members.models import events_open_to
from committee.outreach.models import Contact, ContactList
from committee.outreach.queries import Reach, parties_of, right_to_claim, unanswered_invitations
from p232site.accounts.models import PartyRole, Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.batches import Batch, each_of
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import london_date
from p232site.jobs.actions.mail import queue_mail
from p232site.jobs.models import Mail
from p232site.market.models import Event, Party
from p232site.people.actions.invitations import invite
from pricing.rules.deadlines import is_late


@change
def propose_contacts(
    *, event_id: UUID, contacts: Sequence[Contact], by: User, now: datetime
) -> ContactList:
    event = event_for(by, event_id)
    proposed = event.contact_lists.create(proposed_by=by, proposed_at=now)
    for contact in contacts:
        contact.contact_list = proposed
    Contact.objects.bulk_create(contacts)
    trail.record("account.contacts_proposed", subject=event, by=by, at=now, count=len(contacts))
    administrators = User.objects.with_role(Role.ADMINISTRATOR).exclude(pk=by.pk)
    context = {"list": proposed}
    queue_mail("outreach/contacts", to=administrators, key=str(proposed.pk), context=context)
    return proposed


@change
def approve_contacts(*, list_id: UUID, by: User, now: datetime) -> Batch[Contact]:
    """Invite each contact on the list as a signatory, with the checks of a single invitation."""
    proposed, deadlines = _list_for_administrator(list_id, by), Deadlines()
    if proposed.proposed_by == by:
        raise Refused("You uploaded these contacts, so another administrator must approve them.")
    batch = each_of(
        list(proposed.contacts.select_related("party")),
        lambda each: invite(
            email=each.email,
            name=each.name,
            role=PartyRole.SIGNATORY,
            party=each.party,
            occasion=right_to_claim(proposed.event, each.party, deadlines),
            by=by,
            now=now,
        ),
    )
    _audit_and_delete(proposed, "account.contacts_approved", by, now)
    return batch


@change
def turn_down_contacts(*, list_id: UUID, by: User, now: datetime) -> None:
    _audit_and_delete(_list_for_administrator(list_id, by), "account.contacts_turned_down", by, now)


def chase_parties(*, event_id: UUID, note: str = "", by: User, now: datetime) -> Batch[Party]:
    """Remind each Party that has not lodged a claim, at most once a day.

    People whose invitations ran out are proposed to an administrator again.
    """
    event, deadlines = event_for(by, event_id), Deadlines()
    parties = {each: each.reach for each in parties_of(event, now)}  # type: ignore[attr-defined]
    lapsed = [party for party, reach in parties.items() if reach == Reach.LAPSED]
    invited = unanswered_invitations().filter(party__in=lapsed).order_by("ends_at")
    again = {
        (i.party_id, i.email): Contact(party=i.party, name=i.name, email=i.email) for i in invited
    }
    if again:
        propose_contacts(event_id=event_id, contacts=list(again.values()), by=by, now=now)

    def chase(party: Party) -> None:
        if problem := _UNREACHABLE.get(parties[party]):
            raise Refused(problem)
        days = [deadlines.of(w) for w in windows_under(event.instructions.filter(lead_party=party))]
        if all(day and is_late(now, day) for day in days):
            raise Refused("Its deadline has passed.")
        key = f"chase:{event.pk}:{party.pk}:{london_date(now)}"
        if Mail.objects.filter(key=key).exists():
            raise Refused("It has been chased today already.")
        invitees = unanswered_invitations().filter(party=party, ends_at__gt=now)
        context = {
            "event": event,
            "right": right_to_claim(event, party, deadlines),
            "note": note.strip(),
            "must_join": parties[party] == Reach.INVITED,
        }
        people: list[User | str] = [*User.objects.acting_for(party.pk)]
        people += invitees.values_list("email", flat=True)
        queue_mail("outreach/chase", to=people, key=key, context=context)
        trail.record("event.party_chased", subject=event, by=by, at=now, party=party.code)

    return each_of((party for party, reach in parties.items() if reach != Reach.LODGED), chase)


_UNREACHABLE = {
    Reach.NO_CONTACT: "We have nobody to write to. Upload a contact.",
    Reach.PROPOSED: "Its invitation awaits an administrator.",
    Reach.LAPSED: "Its invitation ran out, so an administrator has been asked to send another.",
}


def event_for(by: User, event_id: UUID) -> Event:
    require_role(by, Role.SECRETARIAT)
    return get_object_or_404(events_open_to(by), pk=event_id)


def _list_for_administrator(list_id: UUID, by: User) -> ContactList:
    require_role(by, Role.ADMINISTRATOR)
    if (proposed := ContactList.objects.filter(pk=list_id).first()) is None:
        raise Refused("Another administrator has dealt with these contacts.")
    return proposed


def _audit_and_delete(proposed: ContactList, action: str, by: User, now: datetime) -> None:
    trail.record(action, subject=proposed.event, by=by, at=now, proposer=proposed.proposed_by_id)
    proposed.delete()
