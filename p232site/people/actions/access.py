"""Changing and ending people's access. A change takes effect at the person's next request."""

from datetime import datetime
from uuid import UUID

from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount

from p232site.accounts.models import Membership, PartyRole, Role, User
from p232site.accounts.queries import require_role, require_signatory
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.people.actions.announcements import announce, colleagues_of, overseers


@change
def set_party_role(*, membership_id: UUID, role: PartyRole, by: User, now: datetime) -> None:
    membership = _membership(membership_id)
    require_signatory(by, membership.party_id)
    if membership.role == role:
        return
    _keep_a_signatory(membership)
    membership.role = role
    membership.save()
    what = f"Became {role.label} for {membership.party}"
    told = User.objects.acting_for(membership.party_id)
    announce("account.party_role_changed", what, person=membership.user, told=told, by=by, now=now)


@change
def remove_from_party(*, membership_id: UUID, by: User, now: datetime) -> None:
    """Remove a person from a Party. Only an administrator can remove its last signatory."""
    membership = _membership(membership_id)
    told = list(User.objects.acting_for(membership.party_id))
    if User.objects.signing_for(membership.party_id).contains(by):
        _keep_a_signatory(membership)
    else:
        _administered_user(membership.user_id, by)
        told += overseers()
    membership.delete()
    what = f"No longer acts for {membership.party}"
    announce("account.left_party", what, person=membership.user, told=told, by=by, now=now)


@change
def remove_role(*, person_id: UUID, role: Role, by: User, now: datetime) -> None:
    person = _administered_user(person_id, by)
    if role == Role.COMMITTEE:
        raise Refused("This role ends with the appointment, which the secretariat records.")
    if person.role_grants.filter(role=role).delete()[0]:
        what = f"No longer has the role {role.label}"
        announce("account.role_removed", what, person=person, told=overseers(), by=by, now=now)


@change
def close_account(*, person_id: UUID, by: User, now: datetime) -> None:
    person = _administered_user(person_id, by)
    person.is_active, person.signed_out_at = False, now
    person.save()
    _announce_to_all("account.closed", "Account closed", person, by, now)


@change
def reopen_account(*, person_id: UUID, by: User, now: datetime) -> None:
    person = _administered_user(person_id, by)
    if person.erased_at:
        raise Refused("This account’s details have been erased. Invite the person afresh.")
    person.is_active = True
    person.save()
    _announce_to_all("account.reopened", "Account reopened", person, by, now)


@change
def reset_second_factor(*, person_id: UUID, by: User | None, now: datetime) -> None:
    """Remove a person's second factors. Signing in still needs their password."""
    person = _administered_user(person_id, by) if by else User.objects.get(pk=person_id)
    Authenticator.objects.filter(user=person).delete()
    SocialAccount.objects.filter(user=person).delete()
    person.signed_out_at = now
    person.save()
    what = "Two-step sign-in reset, to be set up again at the next sign-in"
    _announce_to_all("account.second_factor_reset", what, person, by, now)


def _administered_user(person_id: UUID, administrator: User) -> User:
    require_role(administrator, Role.ADMINISTRATOR)
    if person_id == administrator.pk:
        raise Refused("You cannot change your own access. Another administrator must do it.")
    return User.objects.get(pk=person_id)


def _membership(membership_id: UUID) -> Membership:
    membership = Membership.objects.filter(pk=membership_id).first()
    if membership is None:
        raise Refused("That person has already been removed.")
    return membership


def _keep_a_signatory(leaving: Membership) -> None:
    if not User.objects.signing_for(leaving.party_id).exclude(pk=leaving.user_id).exists():
        raise Refused(f"{leaving.party} must keep a signatory. Make someone else one first.")


def _announce_to_all(action: str, what: str, person: User, by: User | None, now: datetime) -> None:
    announce(action, what, person=person, told=overseers() + colleagues_of(person), by=by, now=now)
