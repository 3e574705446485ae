"""Erasing what a closed account says about its person."""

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
    """The row stays, since the audit record points to it. So does a name that a record needs."""
    require_role(by, Role.ADMINISTRATOR)
    person = User.objects.get(pk=person_id)
    if person.is_active:
        raise Refused("Close the account first.")
    if person.erased_at:
        return person
    nowhere, keeps_name = f"{person.pk.hex}@erased.invalid", is_named_on_record(person)
    for model in (Authenticator, SocialAccount, EmailAddress):
        model.objects.filter(user=person).delete()
    Contact.objects.filter(email=person.email).delete()
    invitations = Invitation.objects.filter(email=person.email)
    invitations.filter(closed_at=None).update(closed_at=now)
    invitations.update(email=nowhere, name=FORMER_USER)
    _forget_mail(person, nowhere, now)
    _forget_edits(person)
    person.email, person.organisation, person.last_login = nowhere, "", None
    person.name, person.erased_at = person.name if keeps_name else FORMER_USER, now
    person.set_unusable_password()
    person.save()
    trail.record("account.erased", subject=person, by=by, at=now, name_kept=keeps_name)
    return person


def _forget_mail(person: User, nowhere: str, now: datetime) -> None:
    theirs = Mail.objects.filter(recipient=person.email)
    theirs.filter(sent_at=None).update(sent_at=now)  # so that it never is
    theirs.update(recipient=nowhere, subject="", body="")
    naming = Q(body__contains=person.email) | Q(body__contains=person.name)
    Mail.objects.filter(naming).exclude(sent_at=None).update(subject="", body="")


def _forget_edits(person: User) -> None:
    """A draft notes who last saved each part."""
    for key, edits in Claim.objects.values_list("pk", "edits"):
        if theirs := [edit for edit in edits.values() if edit["by"] == person.name]:
            for edit in theirs:
                edit["by"] = FORMER_USER
            Claim.objects.filter(pk=key).update(edits=edits)
