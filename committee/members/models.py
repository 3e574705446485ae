from datetime import date, datetime, timedelta

from django.conf import settings
from django.db import models
from django.db.models import F, Q

from claims.models import Claim
from p232site.accounts.models import Role, RoleGrant, User
from p232site.core.london import london_date
from p232site.core.models import Record
from p232site.market.models import Event, Instruction, Party


class Committee(Record):
    """A Claims Committee, or a sub-committee that advises one and decides nothing (COMMITTEE-1)."""

    name = models.CharField(max_length=200, unique=True)
    parent = models.ForeignKey("self", models.PROTECT, null=True, related_name="sub_committees")
    terms_of_reference = models.TextField(blank=True)
    decided_on = models.DateField(help_text="When the Panel set it up, or last changed its terms.")
    minute_reference = models.CharField(max_length=100)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def decides(self) -> bool:
        return self.parent_id is None


class Capacity(models.TextChoices):
    CHAIR = "chair", "Chair"
    MEMBER = "member", "Member"
    EXPERT = "expert", "Expert"
    SECRETARY = "secretary", "Secretary"


VOTING = (Capacity.CHAIR, Capacity.MEMBER)
# These roles see claims without declaring conflicts, so cannot be members or experts.
UNAPPOINTABLE = (Role.SECRETARIAT, Role.AUTHORITY)


class AppointmentQuerySet(models.QuerySet["Appointment"]):
    def unexpired(self, at: datetime) -> "AppointmentQuerySet":
        """Filter to current and future appointments, less any that was ended before it began."""
        return self.filter(Q(ends_at=None) | Q(ends_at__gt=at) & Q(ends_at__gt=F("starts_at")))

    def in_force(self, at: datetime) -> "AppointmentQuerySet":
        """Filter to current appointments, less members and experts with an UNAPPOINTABLE role."""
        barred = RoleGrant.objects.filter(role__in=UNAPPOINTABLE).values("user")
        return self.unexpired(at).filter(
            Q(capacity=Capacity.SECRETARY) | ~Q(person__in=barred),
            starts_at__lte=at,
            person__is_active=True,
        )

    def voting(self) -> "AppointmentQuerySet":
        return self.filter(capacity__in=VOTING)


class Appointment(Record):
    committee = models.ForeignKey(Committee, models.PROTECT, related_name="appointments")
    person = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="appointments"
    )
    capacity = models.CharField(max_length=10, choices=Capacity)
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField(null=True)
    decided_on = models.DateField(help_text="When the Panel made it.")
    minute_reference = models.CharField(max_length=100)

    objects = AppointmentQuerySet.as_manager()

    class Meta:
        ordering = ["person__name", "starts_at"]

    def __str__(self) -> str:
        return f"{self.person}, {self.get_capacity_display().lower()} of {self.committee}"

    @property
    def last_day(self) -> date | None:
        return london_date(self.ends_at - timedelta.resolution) if self.ends_at else None


class Undertaking(models.Model):
    """A promise of confidentiality, with the words that were agreed to (COMMITTEE-3)."""

    person = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="undertaking"
    )
    text = models.TextField()
    given_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Undertaking by {self.person}"


class Declaration(Record):
    """Whether a person has a conflict with a Party. The audit record keeps earlier answers."""

    person = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="declarations"
    )
    party = models.ForeignKey(Party, models.PROTECT, related_name="declarations")
    conflicted = models.BooleanField()
    interest = models.TextField(blank=True)
    declared_at = models.DateTimeField()

    class Meta:
        ordering = ["party__name", "person__name"]
        constraints = [
            models.UniqueConstraint(fields=["person", "party"], name="one_declaration_a_party")
        ]

    def __str__(self) -> str:
        return f"{self.person} on {self.party}"


class ReferralQuerySet(models.QuerySet["Referral"]):
    def live(self) -> "ReferralQuerySet":
        return self.filter(ended_at=None)

    def deciding(self) -> "ReferralQuerySet":
        """Filter to live referrals to a deciding committee. A claim has at most one."""
        return self.live().filter(committee__isnull=False, committee__parent=None)


class Referral(Record):
    """A claim's referral to a committee to decide, or to a sub-committee or expert to advise."""

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="referrals")
    committee = models.ForeignKey(Committee, models.PROTECT, null=True, related_name="referrals")
    expert = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="referrals"
    )
    question = models.TextField(blank=True, help_text="What advice is wanted.")
    referred_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    referred_at = models.DateTimeField()
    ended_at = models.DateTimeField(null=True)

    objects = ReferralQuerySet.as_manager()

    class Meta:
        ordering = ["referred_at"]
        indexes = [models.Index(fields=["claim", "ended_at", "committee"])]
        constraints = [
            models.CheckConstraint(
                condition=Q(committee=None) ^ Q(expert=None), name="referral_has_one_recipient"
            )
        ]

    def __str__(self) -> str:
        return f"{self.claim} before {self.committee or self.expert}"


def events_open_to(person: User) -> models.QuerySet[Event]:
    """Return the events that a person may work on: all but those that instructed their Party."""
    own = Instruction.objects.filter(lead_party__memberships__user=person).values("event")
    return Event.objects.exclude(pk__in=own)
