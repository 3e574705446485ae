from datetime import date
from decimal import Decimal
from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse

from claims.models import Claim
from committee.decisions.models import Decision
from p232site.accounts.models import User
from p232site.core.fields import MoneyField
from p232site.core.models import Record
from p232site.files.models import StoredFile
from p232site.market.models import Event


class SharesQuerySet(models.QuerySet["Shares"]):
    def uploaded(self) -> "SharesQuerySet":
        return self.exclude(basis=Shares.Basis.AS_PAID)

    def in_force(self, event: Event) -> "Shares | None":
        """Return the latest shares loaded for the event's current first day, if any (MONEY-11)."""
        return self.uploaded().filter(event=event, first_day=event.first_day).last()


class Shares(Record):
    """Who pays for an event's awards, and in what proportion. One upload, never changed."""

    class Basis(models.TextChoices):
        CREDITED_ENERGY = "credited_energy", "Credited energy in offtaking Trading Units (G3.3.7)"
        FUNDING_SHARES = "funding_shares", "Funding shares"
        RESIDUAL_CASHFLOW = "residual_cashflow", "Party Daily Reallocation Proportions (G1.3)"
        OTHER = "other", "Other shares that the Authority has directed"
        AS_PAID = "as_paid", "What each Party paid towards the sum now repaid"

    event = models.ForeignKey(Event, models.PROTECT, related_name="shares")
    number = models.PositiveIntegerField(help_text="Counts the event's uploads.")
    first_day = models.DateField(null=True, help_text="The event's, when they were loaded.")
    basis = models.CharField(max_length=20, choices=Basis)
    source = models.CharField(max_length=200, help_text="The Settlement Run, or the direction.")
    file_name = models.CharField(max_length=255)
    figures = models.JSONField(help_text="Each Party's volume or share, as text.")
    names = models.JSONField(help_text="Those Parties that were in the register.")
    loaded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    loaded_at = models.DateTimeField()

    objects = SharesQuerySet.as_manager()

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return f"Shares from {self.file_name}"

    @cached_property
    def weights(self) -> dict[str, Decimal]:
        return {party: Decimal(figure) for party, figure in sorted(self.figures.items())}


class Run(Record):
    """Instructions for one event, approved, sent and paid as one netted file (MONEY-12)."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="runs")
    number = models.PositiveIntegerField(help_text="Counts every run, whatever its event.")
    reason = models.TextField(blank=True, help_text="Why it is for so few Parties.")
    prepared_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    prepared_at = models.DateTimeField()
    document = models.OneToOneField(StoredFile, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-number"]

    def __str__(self) -> str:
        return f"RUN-{self.number}"

    def get_absolute_url(self) -> str:
        return reverse("console:run", args=[self.pk])


class PaymentQuerySet(models.QuerySet["Payment"]):
    def reviewable_by(self, user: User) -> "PaymentQuerySet":
        return self.filter(claim__in=Claim.objects.reviewable_by(user))

    def on_account_of(self, claim: Claim) -> "PaymentQuerySet":
        """Filter to the claim's account: the same Party, event and direction (MONEY-11)."""
        return self.filter(
            claim__event=claim.event_id,
            claim__party=claim.party_id,
            claim__direction=claim.direction_id,
        ).order_by("entry")

    def open(self) -> "PaymentQuerySet":
        return self.filter(status__in=[Payment.Status.PREPARED, Payment.Status.APPROVED])

    def live(self) -> "PaymentQuerySet":
        return self.exclude(status=Payment.Status.CANCELLED)

    def instructed(self) -> "PaymentQuerySet":
        return self.filter(status__in=[Payment.Status.APPROVED, Payment.Status.PAID])


class Payment(Record):
    """An instruction to the Funds Administration Agent, with its own copy of every input."""

    class Status(models.TextChoices):
        PREPARED = "prepared", "Awaiting approval"
        APPROVED = "approved", "Approved"
        PAID = "paid", "Paid"
        CANCELLED = "cancelled", "Cancelled"

    class Method(models.IntegerChoices):
        """How interest is worked out. An instruction is always recomputed by its own method."""

        DIFFERENCE = 1, "On the change in the award, whoever held the money"
        RUNNING = 2, "On the running balance, while it is owed to the Party"

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="payments")
    run = models.ForeignKey(Run, models.PROTECT, null=True, related_name="payments")
    number = models.PositiveIntegerField(help_text="Within its claim.")
    entry = models.PositiveIntegerField(default=1, help_text="Its place on the account.")
    party_name = models.CharField(max_length=200, default="", help_text="As it was that day.")
    event_name = models.CharField(max_length=200, default="", help_text="As it was that day.")
    status = models.CharField(max_length=10, choices=Status, default=Status.PREPARED)

    decision = models.ForeignKey(Decision, models.PROTECT, related_name="payments")
    previous = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="+", help_text="The last one paid."
    )
    awards = models.ManyToManyField(
        Decision, related_name="+", help_text="The decisions that it brings the account up to."
    )
    awards_before = models.ManyToManyField(
        Decision, related_name="+", help_text="Those that had been paid for already."
    )
    received = MoneyField(default=Decimal(0), help_text="By the Party, before this.")
    brought_forward = MoneyField(default=Decimal(0), help_text="Earlier shortfalls of interest.")
    shares = models.ForeignKey(Shares, models.PROTECT, related_name="payments")
    told_on = models.DateField(help_text="When the Funds Administration Agent is to be told.")
    due_on = models.DateField("Due")
    panel_minute = models.CharField(max_length=200, blank=True, help_text="If it set the date.")
    payment_dates = models.JSONField(help_text="Each Settlement Day's Initial Payment Date.")
    confirmed_days = models.JSONField(help_text="Those that the Payment Calendar did not cover.")
    rates = models.JSONField(help_text="Bank Rate as it was then known.")
    year_days = models.PositiveSmallIntegerField()
    method = models.PositiveSmallIntegerField(choices=Method, default=Method.DIFFERENCE)
    history = models.JSONField(default=list, help_text="The account's payments before this one.")

    principal = MoneyField(help_text="The award, less what was already instructed.")
    interest = MoneyField()
    amount = MoneyField(help_text="To the Lead Party or, if negative, from it.")
    charges = models.JSONField(help_text="Each Party's share of the amount, as text.")

    prepared_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    prepared_at = models.DateTimeField()
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    approved_at = models.DateTimeField(null=True)
    facts_seen = models.JSONField(default=dict, help_text="Each claim's digests, on approval.")
    document = models.OneToOneField(StoredFile, models.PROTECT, null=True, related_name="+")
    sent_at = models.DateTimeField(null=True, help_text="When it was recorded as sent.")
    held_because = models.TextField(blank=True, help_text="For lists. Actions look afresh.")
    cancellation = models.TextField(blank=True, help_text="The reason.")

    paid_on = models.DateField("Paid", null=True)
    final_rates = models.JSONField(default=list, help_text="Bank Rate as known once it was paid.")
    final_history = models.JSONField(default=list, help_text="What was in fact paid before it.")
    leaves_arrears = models.BooleanField(
        default=False, help_text="It took as paid an instruction that then bounced."
    )
    shortfall = MoneyField(
        default=Decimal(0), help_text="Interest still due at the true date and rates."
    )

    objects = PaymentQuerySet.as_manager()

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["claim", "number"], name="one_payment_a_number"),
            models.UniqueConstraint(
                fields=["claim"],
                condition=models.Q(status__in=["prepared", "approved"]),
                name="one_open_payment_a_claim",
            ),
            models.CheckConstraint(
                condition=~models.Q(approved_by=models.F("prepared_by")),
                name="payment_approved_by_another",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.claim}-P{self.number}"

    def get_absolute_url(self) -> str:
        return reverse("console:payment", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.status in (self.Status.PREPARED, self.Status.APPROVED)

    @property
    def standing(self) -> str:
        """The status to display, which also says whether the instruction is sent or held."""
        if self.held_because:
            return "To be recalled" if self.sent_at else "Held"
        return "Sent" if self.is_open and self.sent_at else self.get_status_display()

    @property
    def payee(self) -> str:
        return f"{self.party_name} ({self.claim.party.code})"

    @property
    def is_repayment(self) -> bool:
        return self.amount < 0

    @property
    def size(self) -> Decimal:
        """The amount without its sign."""
        return abs(self.amount)

    @property
    def amount_due(self) -> Decimal:
        """What the amount would have been, had the true dates and rates been known."""
        return self.amount + self.shortfall

    @property
    def initial_payment_dates(self) -> dict[date, date]:
        dates = sorted(self.payment_dates.items())
        return {date.fromisoformat(day): date.fromisoformat(paid) for day, paid in dates}


class Reversal(Record):
    """A request to undo a record of payment, or a cancellation. A second person must confirm it."""

    payment = models.ForeignKey(Payment, models.PROTECT, related_name="reversals")
    of_cancellation = models.BooleanField(default=False, help_text="The agent paid it anyway.")
    paid_on = models.DateField(help_text="As it had been recorded, or is to be.")
    reason = models.TextField()
    asked_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    asked_at = models.DateTimeField()
    confirmed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    confirmed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["asked_at"]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(confirmed_by=models.F("asked_by")),
                name="reversal_confirmed_by_another",
            )
        ]

    def __str__(self) -> str:
        return f"Reversal of {self.payment}"


class Resharing(Record):
    """The Panel's decision on shares corrected after payment, and any instruction (MONEY-14)."""

    class Status(models.TextChoices):
        DECLINED = "declined", "Left as charged"
        PREPARED = "prepared", "Awaiting approval"
        APPROVED = "approved", "Approved"
        PAID = "paid", "Paid"
        CANCELLED = "cancelled", "Cancelled"

    event = models.ForeignKey(Event, models.PROTECT, related_name="resharings")
    number = models.PositiveIntegerField(unique=True, help_text="Counts all, whatever the event.")
    status = models.CharField(max_length=10, choices=Status)
    shares = models.ForeignKey(Shares, models.PROTECT, related_name="+", help_text="As corrected.")
    moves = models.JSONField(help_text="The shares that each payment is taken off and put on.")
    differences = models.JSONField(help_text="What each Party pays or, if negative, receives.")
    panel_minute = models.CharField(max_length=200)
    told_on = models.DateField(null=True)
    due_on = models.DateField(null=True)
    prepared_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    prepared_at = models.DateTimeField()
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    approved_at = models.DateTimeField(null=True)
    document = models.OneToOneField(StoredFile, models.PROTECT, null=True, related_name="+")
    cancellation = models.TextField(blank=True, help_text="The reason.")
    paid_on = models.DateField(null=True)
    doubted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    doubt = models.TextField(blank=True, help_text="Their report from the bank, until confirmed.")

    class Meta:
        ordering = ["number"]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(approved_by=models.F("prepared_by")),
                name="resharing_approved_by_another",
            )
        ]

    def __str__(self) -> str:
        return f"SHARES-{self.number}"

    def get_absolute_url(self) -> str:
        return reverse("console:resharing", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.status in (self.Status.PREPARED, self.Status.APPROVED)
