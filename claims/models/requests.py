from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from claims.models.claim import Claim, State
from p232site.accounts.models import Role, User
from p232site.core.london import london_date
from p232site.core.models import Record
from p232site.files.models import StoredFile
from p232site.market.models import Instruction


class Addressee(models.TextChoices):
    PARTY = "party", "Lead Party"
    SYSTEM_OPERATOR = "system_operator", "System Operator"
    DISTRIBUTOR = "distributor", "Distributor"


class InformationRequestQuerySet(models.QuerySet["InformationRequest"]):
    def outstanding(self) -> "InformationRequestQuerySet":
        """Return requests awaiting an answer. Withdrawing or deciding a claim ends earlier ones."""
        closed = [State.WITHDRAWN, State.DETERMINED, State.INVALID]
        overtaken = Q(claim__state__in=closed, claim__state_changed_at__gte=F("asked_at"))
        return self.filter(answered_at=None, cancelled_at=None).exclude(overtaken)

    def to_party(self) -> "InformationRequestQuerySet":
        """Return the requests put to the Lead Party, which may know of no others."""
        return self.filter(addressee=Addressee.PARTY)

    def put_to(self, user: User) -> "InformationRequestQuerySet":
        """Return the requests that the user may read and answer."""
        if not user.is_active:
            return self.none()
        roles = set(user.role_grants.values_list("role", flat=True))
        own_claim = Q(claim__in=Claim.objects.owned_by(user))
        theirs = Q(own_claim, addressee=Addressee.PARTY)
        # Whoever belongs to an instructed Party hears nothing of its rivals' claims (COMMITTEE-3).
        own_events = Instruction.objects.filter(lead_party__memberships__user=user).values("event")
        impartial = ~Q(claim__event__in=own_events) & ~own_claim
        if Role.SYSTEM_OPERATOR in roles:
            theirs |= Q(impartial, addressee=Addressee.SYSTEM_OPERATOR)
        if Role.DISTRIBUTOR in roles:
            theirs |= Q(impartial, addressee=Addressee.DISTRIBUTOR, respondent=user)
        return self.filter(theirs)


class InformationRequest(Record):
    """The committee's request for information by a date (G2.2.1, G3.3.5, G5.5, G5.6)."""

    class Kind(models.TextChoices):
        INFORMATION = "information", "Request for information"
        AUDITOR = "auditor", "Request for an auditor’s statement"

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="requests")
    kind = models.CharField(max_length=12, choices=Kind)
    addressee = models.CharField(max_length=16, choices=Addressee)
    respondent = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="Which distributor's person. There are several, and none sees another's.",
    )
    question = models.TextField()
    due_on = models.DateField()
    asked_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    asked_at = models.DateTimeField()
    cancelled_at = models.DateTimeField(null=True)

    answer = models.TextField(blank=True)
    files = models.ManyToManyField(StoredFile, related_name="+")
    answered_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    answered_at = models.DateTimeField(null=True)

    objects = InformationRequestQuerySet.as_manager()

    class Meta:
        ordering = ["asked_at"]

    def __str__(self) -> str:
        return self.get_kind_display()

    def get_absolute_url(self) -> str:
        """Return the URL of the page on which the addressee answers."""
        if self.addressee == Addressee.PARTY:
            return reverse("claims:request", args=[self.claim.reference, self.pk])
        return reverse("console:request", args=[self.pk])

    @property
    def was_late(self) -> bool:
        return self.answered_at is not None and london_date(self.answered_at) > self.due_on

    def recipients(self) -> models.QuerySet[User]:
        if self.addressee == Addressee.PARTY:
            return User.objects.acting_for(self.claim.party_id)
        instructed = self.claim.event.instructions.values("lead_party")
        people = User.objects.with_role(Role(self.addressee))
        # Exclude the claimant's people too, in case its instruction has since been struck out.
        people = people.exclude(memberships__party__in=instructed).exclude(
            memberships__party=self.claim.party_id
        )
        return people.filter(pk=self.respondent_id) if self.respondent_id else people
