"""How far each instructed Party has got towards claiming. Nothing here reads a draft."""

from collections.abc import Collection
from datetime import datetime
from uuid import UUID

from django.db import models
from django.db.models import Case, Exists, OuterRef, Q, QuerySet, Value, When

from claims.models import Claim
from claims.queries.claim_windows import windows_under
from claims.queries.deadlines import Deadlines
from committee.members.models import events_open_to
from committee.outreach.models import Contact, PaperClaim
from p232site.accounts.models import Invitation, Membership, PartyRole, User
from p232site.core.london import format_date
from p232site.market.models import Event, Instruction, Party


class Reach(models.TextChoices):
    NO_CONTACT = "no_contact", "No contact"
    PROPOSED = "proposed", "Awaiting an administrator"
    LAPSED = "lapsed", "Invitation ran out"
    INVITED = "invited", "Invited"
    CAN_SIGN = "can_sign", "Able to sign"
    LODGED = "lodged", "Lodged"


UNREACHED = (Reach.NO_CONTACT, Reach.PROPOSED, Reach.LAPSED)


def signatories() -> QuerySet[Membership]:
    return Membership.objects.filter(role=PartyRole.SIGNATORY, user__is_active=True)


def unanswered_invitations() -> QuerySet[Invitation]:
    return Invitation.objects.filter(role=PartyRole.SIGNATORY, closed_at=None)


def parties_of(event: Event, at: datetime) -> QuerySet[Party]:
    """Return the Parties that can claim for the event, each annotated with its `reach`."""
    instructed = event.instructions.qualifying().values("lead_party")
    invited = unanswered_invitations()
    furthest_first = {
        Reach.LODGED: Claim.objects.lodged().live().filter(event=event),
        Reach.CAN_SIGN: signatories(),
        Reach.INVITED: invited.filter(ends_at__gt=at),
        Reach.PROPOSED: Contact.objects.all(),
        Reach.LAPSED: invited,
    }
    cases = [
        When(pk__in=records.values("party"), then=Value(reach.value))
        for reach, records in furthest_first.items()
    ]
    reach = Case(*cases, default=Value(Reach.NO_CONTACT.value))
    return Party.objects.filter(pk__in=instructed).annotate(reach=reach)


def yet_to_claim(events: Collection[UUID], at: datetime) -> QuerySet[Instruction]:
    """Return instructions with no claim lodged. `is_reached`: a signatory exists or is invited."""
    lodged = Claim.objects.lodged().filter(event=OuterRef("event"), party=OuterRef("lead_party"))
    invited = unanswered_invitations().filter(ends_at__gt=at).exclude(party=None).values("party")
    is_reached = Q(lead_party__in=signatories().values("party")) | Q(lead_party__in=invited)
    instructions = Instruction.objects.qualifying().filter(~Exists(lodged), event__in=events)
    return instructions.alias(is_reached=is_reached).order_by()


def right_to_claim(event: Event, party: Party, deadlines: Deadlines) -> str:
    """Return the sentences that tell a Party, in a mail, that it can claim and by when."""
    windows = windows_under(event.instructions.filter(lead_party=party))
    dated = sorted((day, str(each)) for each in windows if (day := deadlines.of(each)))
    when = " ".join(f"Its {what} is due by the end of {format_date(day)}." for day, what in dated)
    return (
        f"{party.name} was instructed in {event}, and can claim its costs. "
        f"{when or 'The deadline will be set when the event ends.'}"
    )


def papers_open_to(user: User) -> QuerySet[PaperClaim]:
    papers = PaperClaim.objects.filter(event__in=events_open_to(user))
    return papers.exclude(party__memberships__user=user)
