"""Erase the personal details of a closed account."""

from datetime import datetime
from uuid import UUID

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount
from django.db.models import Q

from claims.models import Claim
from committee.outreach.models import Contact
from committee.retention.queries import is_named_on_record
from p232site.accounts.models import Invitation, Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.jobs.models import Mail

FORMER_USER = "A former user"


@change
def erase_person(*, person_id: UUID, by: User, now: datetime) -> User:
    """Anonymise a closed account.

    Its row stays, because audit entries point to it. Its name stays too if the person has signed or
    issued anything.
    """
    require_role(by, Role.ADMINISTRATOR)
    person = User.objects.get(pk=person_id)
    if person.is_active:
        raise Refused("Close the account first.")
    if person.erased_at:
        return person
    dummy_address, keeps_name = f"{person.pk.hex}@erased.invalid", is_named_on_record(person)
    for model in (Authenticator, SocialAccount, EmailAddress):
        model.objects.filter(user=person).delete()
    Contact.objects.filter(email=person.email).delete()
    invitations = Invitation.objects.filter(email=person.email)
    invitations.filter(closed_at=None).update(closed_at=now)
    invitations.update(email=dummy_address, name=FORMER_USER)
    _forget_mail(person, dummy_address, now)
    _forget_edits(person)
    person.email, person.organisation, person.last_login = dummy_address, "", None
    person.name, person.erased_at = person.name if keeps_name else FORMER_USER, now
    person.set_unusable_password()
    person.save()
    trail.record("account.erased", subject=person, by=by, at=now, name_kept=keeps_name)
    return person


def _forget_mail(person: User, dummy_address: str, now: datetime) -> None:
    theirs = Mail.objects.filter(recipient=person.email)
    theirs.filter(sent_at=None).update(sent_at=now)  # This stops it being sent.
    theirs.update(recipient=dummy_address, subject="", body="")
    naming = Q(body__contains=person.email) | Q(body__contains=person.name)
    Mail.objects.filter(naming).exclude(sent_at=None).update(subject="", body="")


def _forget_edits(person: User) -> None:
    """Replace the person's name where claims note who last saved each part of the draft."""
    for key, edits in Claim.objects.values_list("pk", "edits"):
        if theirs := [edit for edit in edits.values() if edit["by"] == person.name]:
            for edit in theirs:
                edit["by"] = FORMER_USER
            Claim.objects.filter(pk=key).update(edits=edits)
