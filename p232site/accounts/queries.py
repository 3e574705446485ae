"""Permission checks for actions. Each queries the database afresh, ignoring cached roles."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest

from p232site.accounts.models import PartyRole, Role, User


def signed_in(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise PermissionDenied("Sign in first.")
    return request.user


def require_role(user: User, *roles: Role) -> None:
    if not user.role_grants.filter(role__in=roles, user__is_active=True).exists():
        raise PermissionDenied(f"This needs the role: {' or '.join(r.label for r in roles)}.")


def require_member(user: User, party_id: int) -> None:
    if not user.memberships.filter(party_id=party_id, user__is_active=True).exists():
        raise PermissionDenied("Only the Lead Party's own people can do this.")


def require_signatory(user: User, party_id: int) -> None:
    signatory = user.memberships.filter(party_id=party_id, role=PartyRole.SIGNATORY)
    if not signatory.filter(user__is_active=True).exists():
        raise PermissionDenied("Only one of the Lead Party's signatories can do this.")
