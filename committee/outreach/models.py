from django.conf import settings
from django.db import models
from django.urls import reverse

from claims.models import Claim
from p232site.core.fields import MoneyField
from p232site.core.models import Record
from p232site.files.models import StoredFile
from p232site.market.models import Direction, Event, Party


class ContactList(Record):
    """People whom the secretariat asks an administrator to invite as first signatories."""

    event = models.ForeignKey(Event, models.CASCADE, related_name="contact_lists")
    proposed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField()

    class Meta:
        ordering = ["proposed_at"]

    def __str__(self) -> str:
        return f"Contacts for {self.event}"

    def get_absolute_url(self) -> str:
        return reverse("console:contacts_approve", args=[self.pk])


class Contact(models.Model):
    """A person on a contact list. The row is deleted once the list is approved or turned down."""

    contact_list = models.ForeignKey(ContactList, models.CASCADE, related_name="contacts")
    party = models.ForeignKey(Party, models.PROTECT, related_name="contacts")
    name = models.CharField(max_length=200)
    email = models.EmailField()

    class Meta:
        ordering = ["party__name", "email"]

    def __str__(self) -> str:
        return f"{self.name} ({self.email}) for {self.party}"


class PaperClaim(Record):
    """A claim that came on paper, typed in by the secretariat for a colleague to check."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="paper_claims")
    party = models.ForeignKey(Party, models.PROTECT, related_name="+")
    direction = models.ForeignKey(Direction, models.PROTECT, null=True, related_name="+")
    stage = models.CharField(max_length=12, choices=Claim.Stage, default=Claim.Stage.FINAL)
    costs_to = models.DateField(null=True)
    received_at = models.DateTimeField()
    scan = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    signatory = models.CharField(max_length=200)
    email = models.EmailField(blank=True, help_text="Told as well as the Party's own people.")
    statement = models.TextField()
    other_changes = models.TextField(blank=True, help_text="In the units' operation (G3.3.5(a)).")
    on_behalf_of = models.CharField(max_length=200, blank=True)
    amends = models.ForeignKey(Claim, models.PROTECT, null=True, related_name="+")
    correction_reason = models.TextField(blank=True, help_text="For a lower figure (CLAIM-11).")
    director = models.CharField(
        max_length=200, blank=True, help_text="If the scan has a statement."
    )
    director_amount = MoneyField(null=True, help_text="What the directors' statements add up to.")
    lines = models.JSONField(default=list, help_text="Black Start: the schedule, as text.")
    costs = models.JSONField(default=dict, help_text="Fuel Security: both costs, by heading.")
    total = MoneyField(help_text="The costs, as the paper totals them.")
    recorded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField()
    checked_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    claim = models.OneToOneField(Claim, models.PROTECT, null=True, related_name="paper")

    class Meta:
        ordering = ["received_at"]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(checked_by=models.F("recorded_by")),
                name="paper_claim_checked_by_another",
            )
        ]

    def __str__(self) -> str:
        return f"Paper claim from {self.party}"

    def get_absolute_url(self) -> str:
        return reverse("console:paper_check", args=[self.pk])
