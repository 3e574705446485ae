"""Permission checks for actions. Each queries the database afresh, ignoring cached roles."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest

from p232site.accounts.models import PartyRole, Role, User


def signed_in(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise PermissionDenied("Sign in first.")
    return request.user


def ties_of(user: User) -> tuple[set[str], set[int]]:
    """Return the user's roles and Party keys in one query, to spare access filters a subquery."""
    person = User.objects.filter(pk=user.pk).order_by()
    ties = person.values_list("role_grants__role", "memberships__party")
    return {role for role, _ in ties if role}, {party for _, party in ties if party is not None}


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
