from datetime import datetime
from functools import cached_property
from typing import ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models

from p232site.core.models import Record


class Role(models.TextChoices):
    """A role that a person holds outside any Party. No role includes another."""

    ADMINISTRATOR = "administrator", "Administrator"
    SECRETARIAT = "secretariat", "Secretariat"
    COMMITTEE = "committee", "Committee member or expert"
    SYSTEM_OPERATOR = "system_operator", "System Operator"
    DISTRIBUTOR = "distributor", "Distributor"
    AUTHORITY = "authority", "Authority"


class PartyRole(models.TextChoices):
    PREPARER = "preparer", "Preparer"
    SIGNATORY = "signatory", "Signatory"


class UserManager(BaseUserManager["User"]):
    def create_user(
        self, email: str, *, name: str, password: str | None = None, organisation: str = ""
    ) -> "User":
        user = self.model(email=email.strip().lower(), name=name, organisation=organisation)
        user.set_password(password)
        user.save()
        return user

    def with_role(self, role: Role) -> models.QuerySet["User"]:
        return self.filter(is_active=True, role_grants__role=role)

    def acting_for(self, party_id: int) -> models.QuerySet["User"]:
        return self.filter(is_active=True, memberships__party_id=party_id)

    def signing_for(self, party_id: int) -> models.QuerySet["User"]:
        return self.filter(
            is_active=True, memberships__party_id=party_id, memberships__role=PartyRole.SIGNATORY
        )


class User(Record, AbstractBaseUser):
    """A person. There is no superuser and no Django permission: roles decide everything."""

    email = models.EmailField(unique=True)
    name = models.CharField(max_length=200)
    organisation = models.CharField(max_length=200, blank=True)
    is_active = models.BooleanField(default=True)
    erased_at = models.DateTimeField(null=True)
    signed_out_at = models.DateTimeField(null=True, help_text="No earlier session or token counts.")

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["name"]

    class Meta:
        ordering = ["name", "email"]

    def __str__(self) -> str:
        return self.name

    # These two are cached for a request. Actions use `queries.require_*`, which query afresh.
    @cached_property
    def roles(self) -> frozenset[Role]:
        return frozenset(map(Role, self.role_grants.values_list("role", flat=True)))

    @cached_property
    def party_roles(self) -> dict[int, PartyRole]:
        """This person's role at each of their Parties, by the Party's key."""
        rows = self.memberships.values_list("party_id", "role")
        return {party_id: PartyRole(role) for party_id, role in rows}


class RoleGrant(models.Model):
    user = models.ForeignKey(User, models.PROTECT, related_name="role_grants")
    role = models.CharField(max_length=20, choices=Role)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "role"], name="one_grant_a_role")]

    def __str__(self) -> str:
        return f"{self.user}: {self.get_role_display()}"


class Membership(Record):
    """A person's role at a Party. A signatory is a director or Category A Authorised Person."""

    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    party = models.ForeignKey("market.Party", models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=20, choices=PartyRole)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "party"], name="one_membership_a_party")
        ]

    def __str__(self) -> str:
        return f"{self.user} for {self.party}"


class InvitationQuerySet(models.QuerySet["Invitation"]):
    def open_at(self, now: datetime) -> "InvitationQuerySet":
        return self.filter(ends_at__gt=now, closed_at=None)


class Invitation(Record):
    """An offer of one role, or of a place at one Party. It gives nothing until it is accepted."""

    email = models.EmailField()
    name = models.CharField(max_length=200)
    role = models.CharField(max_length=20, choices=Role.choices + PartyRole.choices)
    party = models.ForeignKey("market.Party", models.PROTECT, null=True, related_name="invitations")
    token_hash = models.CharField(max_length=64, unique=True)
    invited_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", help_text="Empty for the command."
    )
    ends_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True, help_text="Accepted, cancelled or sent again.")

    objects = InvitationQuerySet.as_manager()

    class Meta:
        ordering = ["name", "email"]

    def __str__(self) -> str:
        return self.email

    @property
    def offer(self) -> str:
        role = self.get_role_display()
        return f"{role} for {self.party}" if self.party else role


def roles_and_parties_of(user: User) -> tuple[set[str], set[int]]:
    """Return the user's roles and Party keys in one query, so permission filters need no join."""
    person = User.objects.filter(pk=user.pk).order_by()
    ties = person.values_list("role_grants__role", "memberships__party")
    return {role for role, _ in ties if role}, {party for _, party in ties if party is not None}
