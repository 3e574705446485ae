from datetime import datetime
from typing import TYPE_CHECKING

from django.conf import settings
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse

from claims.models import Claim, ExtensionRequest
from committee.members.models import Committee, events_open_to
from p232site.accounts.models import Role, User, roles_and_parties_of
from p232site.core.london import format_date
from p232site.core.models import Record
from p232site.market.models import Event, Instruction, Party

if TYPE_CHECKING:
    from committee.sittings.models.motion import Motion


class SittingQuerySet(models.QuerySet["Sitting"]):
    def visible_to(self, user: User, at: datetime) -> "SittingQuerySet":
        """Hide sessions in which a member can see no item: an empty agenda would be a clue."""
        if user.role_grants.filter(role=Role.SECRETARIAT).exists():
            return self.all()
        return self.filter(Exists(Item.objects.visible_to(user, at).filter(sitting=OuterRef("pk"))))


class Sitting(Record):
    """A closed session (COMMITTEE-2). "Session" already means something else to Django."""

    committee = models.ForeignKey(Committee, models.PROTECT, related_name="sittings")
    starts_at = models.DateTimeField()
    place = models.CharField(max_length=200, blank=True)
    opened_at = models.DateTimeField(null=True)
    closed_at = models.DateTimeField(null=True, help_text="Cancelled, if it was never opened.")

    objects = SittingQuerySet.as_manager()

    class Meta:
        ordering = ["-starts_at"]

    def __str__(self) -> str:
        return f"Session of {format_date(self.starts_at)}"

    def get_absolute_url(self) -> str:
        return reverse("console:session", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.opened_at is not None and self.closed_at is None

    @property
    def was_held(self) -> bool:
        return self.opened_at is not None and self.closed_at is not None


class Attendance(models.Model):
    sitting = models.ForeignKey(Sitting, models.PROTECT, related_name="attendances")
    person = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    capacity = models.CharField(max_length=20, help_text="As the minutes will name it.")
    has_left = models.BooleanField(default=False)

    class Meta:
        ordering = ["person__name"]
        constraints = [
            models.UniqueConstraint(fields=["sitting", "person"], name="one_attendance_a_person")
        ]

    def __str__(self) -> str:
        return f"{self.person} at the {self.sitting}"


def _takes_part(user: User, at: datetime) -> Q:
    seats = user.appointments.in_force(at).voting().filter(person__undertaking__isnull=False)
    clear = user.declarations.filter(conflicted=False).values("party")
    return Q(sitting__committee__in=seats.values("committee")) & (
        Q(party=None) | Q(party__in=clear)
    )


class ItemQuerySet(models.QuerySet["Item"]):
    def visible_to(self, user: User, at: datetime) -> "ItemQuerySet":
        """Filter to items the user may see. All session papers, votes and quorums rely on this."""
        roles, parties = roles_and_parties_of(user)
        claims_closed_to_them = Item.claims.through.objects.filter(
            ~Claim.objects.reviewable_by(user).has("claim"),
            item=OuterRef("pk"),
        )
        is_open = Q(~Exists(claims_closed_to_them))
        if Role.SECRETARIAT not in roles:
            is_open &= _takes_part(user, at)
        if parties:
            is_open &= ~Q(party__in=parties) & Q(event__in=events_open_to(user))
        return self.filter(is_open)

    def still_to_be_heard(self) -> "ItemQuerySet":
        return self.filter(sitting__closed_at=None, deferred=False)

    def with_minutes_to_approve(self) -> "ItemQuerySet":
        held = Q(sitting__opened_at__isnull=False, sitting__closed_at__isnull=False)
        return self.filter(held, approved_at=None)


class Item(Record):
    """An agenda item: one Party's business in one event or, with no Party, the whole event's.

    Items are unnumbered and minutes have no text outside them, so a hidden item leaves no gap.
    """

    sitting = models.ForeignKey(Sitting, models.PROTECT, related_name="items")
    event = models.ForeignKey(Event, models.PROTECT, related_name="+")
    party = models.ForeignKey(Party, models.PROTECT, null=True, related_name="+")
    claims = models.ManyToManyField(Claim, related_name="agenda_items")
    requests = models.ManyToManyField(ExtensionRequest, related_name="agenda_items")
    deferred = models.BooleanField(default=False)
    minute = models.TextField(blank=True)
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    approved_at = models.DateTimeField(null=True, help_text="The minute is locked from then on.")

    took_no_part = models.JSONField(
        null=True, help_text="The keys of members who attended, from when the session closed."
    )
    # These names are copied when the minute is approved, so that a later rename cannot alter it.
    party_name = models.CharField(max_length=200, blank=True)
    event_name = models.CharField(max_length=200, blank=True)
    committee_name = models.CharField(max_length=200, blank=True)

    objects = ItemQuerySet.as_manager()

    class Meta:
        ordering = ["event__starts_at", "event_id", "party__name", "party_id"]

    def __str__(self) -> str:
        return f"{self.title}, {self.event_name or self.event}"

    def get_absolute_url(self) -> str:
        return reverse("console:item", args=[self.pk])

    @property
    def title(self) -> str:
        return self.party_name or (self.party.name if self.party else "All Parties")

    @property
    def instructions(self) -> models.QuerySet[Instruction]:
        return self.event.instructions.filter(Q(lead_party=self.party) if self.party else Q())

    @property
    def open_motion(self) -> "Motion | None":
        return next((motion for motion in self.motions.all() if motion.is_open), None)
