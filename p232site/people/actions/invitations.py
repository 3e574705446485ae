"""Invitations, which are the only way to get an account, a role or a place at a Party."""

import secrets
from datetime import datetime, timedelta
from uuid import UUID

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from p232site.accounts.models import Invitation, Membership, PartyRole, Role, RoleGrant, User
from p232site.accounts.queries import require_role, require_signatory
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.digests import digest_of
from p232site.core.errors import Refused
from p232site.jobs.actions.mail import queue_mail
from p232site.market.models import Party
from p232site.people.actions.announcements import announce, overseers

LAPSED = "This invitation has been used, cancelled or has run out. Ask for a new one."


@change
def invite(
    *,
    email: str,
    name: str,
    role: Role | PartyRole,
    party: Party | None = None,
    occasion: str = "",
    by: User | None,
    now: datetime,
) -> str:
    """Mail an invitation and return its link. `by` is None when it comes from the command line.

    `occasion` tells them why it comes now. The answer is the same whether or not the address
    already has an account.
    """
    token = secrets.token_urlsafe(32)
    invitation = Invitation(
        email=email.strip().lower(),
        name=" ".join(name.split()),
        role=PartyRole(role) if party else Role(role),
        party=party,
        token_hash=digest_of(token),
        invited_by=by,
        ends_at=now + timedelta(days=settings.P232_INVITATION_DAYS),
    )
    _require_authority(invitation)
    _check_can_be_taken(invitation)
    earlier = Invitation.objects.open_at(now).filter(email=invitation.email, party=party)
    (earlier if party else earlier.filter(role=role)).update(closed_at=now)
    invitation.save()
    link = settings.P232_BASE_URL + reverse("accounts:invitation", args=[token])
    context = {"invitation": invitation, "link": link, "occasion": occasion}
    queue_mail("accounts/invited", to=[invitation.email], key=str(invitation.pk), context=context)
    what = f"Invited as {invitation.offer}"
    trail.record("account.invited", subject=invitation, by=by, at=now, what=what)
    return link


@change
def cancel_invitation(*, invitation_id: UUID, by: User, now: datetime) -> None:
    invitation = Invitation.objects.get(pk=invitation_id)
    if invitation.party_id and Role.ADMINISTRATOR not in by.roles:
        require_signatory(by, invitation.party_id)
    else:
        require_role(by, Role.ADMINISTRATOR)
    if invitation.closed_at:
        raise Refused("That invitation has already been accepted or cancelled.")
    invitation.closed_at = now
    invitation.save()
    trail.record("account.invitation_cancelled", subject=invitation, by=by, at=now)


def invitation_for(token: str, now: datetime) -> Invitation | None:
    """Return the token's open invitation, unless its sender has lost the right to send it."""
    invitation = Invitation.objects.open_at(now).filter(token_hash=digest_of(token)).first()
    try:
        if invitation:
            _require_authority(invitation)
    except (PermissionDenied, Refused):
        return None
    return invitation


@change
def open_account(*, token: str, name: str, organisation: str, password: str, now: datetime) -> User:
    """Create an account from an invitation, and accept the invitation."""
    invitation = invitation_for(token, now)
    if invitation is None or User.objects.filter(email=invitation.email).exists():
        raise Refused(LAPSED)
    person = User.objects.create_user(
        invitation.email, name=" ".join(name.split()), organisation=organisation, password=password
    )
    accept_invitation(token=token, by=person, now=now)
    return person


@change
def accept_invitation(*, token: str, by: User, now: datetime) -> None:
    invitation = invitation_for(token, now)
    if invitation is None or invitation.email != by.email:
        raise Refused(LAPSED)
    _check_can_be_taken(invitation)
    sender, party_id = invitation.invited_by, invitation.party_id
    if party_id:
        told = list(User.objects.acting_for(party_id))
        if not User.objects.signing_for(party_id).exists():
            told += overseers()
        Membership.objects.create(user=by, party_id=party_id, role=invitation.role)
    else:
        told = overseers()
        RoleGrant.objects.create(user=by, role=invitation.role)
    invitation.closed_at = now
    invitation.save()
    source = f"by {sender.name} ({sender.email})" if sender else "from the server's command line"
    what = f"Became {invitation.offer}, invited {source}"
    announce("account.invitation_accepted", what, person=by, told=told, by=by, now=now)


def _require_authority(invitation: Invitation) -> None:
    sender, party = invitation.invited_by, invitation.party
    if sender is None:
        return
    if party and User.objects.signing_for(party.pk).contains(sender):
        return
    require_role(sender, Role.ADMINISTRATOR)
    if invitation.email == sender.email:
        raise Refused("You cannot invite yourself. Another administrator must do it.")
    if party and (
        invitation.role != PartyRole.SIGNATORY or User.objects.signing_for(party.pk).exists()
    ):
        raise Refused(f"Only a signatory of {party} can invite its other people. It has one.")


def _check_can_be_taken(invitation: Invitation) -> None:
    email = invitation.email
    if invitation.party:
        if invitation.party.memberships.filter(user__email=email).exists():
            raise Refused(f"{email} already acts for {invitation.party}.")
        return
    held = set(RoleGrant.objects.filter(user__email=email).values_list("role", flat=True))
    if invitation.role in held:
        raise Refused(f"{email} already has that role.")
    # The secretariat and the Authority see claims regardless of a member's declared conflicts.
    if Role.COMMITTEE in held and invitation.role in (Role.SECRETARIAT, Role.AUTHORITY):
        raise Refused(f"{email} sits on a committee. That appointment must end first.")
