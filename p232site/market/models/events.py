from datetime import date, datetime

from django.conf import settings
from django.db import models

from p232site.core.london import format_moment, london_date
from p232site.core.models import Record
from p232site.core.periods import GATE_CLOSURE_LEAD, SettlementPeriod, periods_touched
from p232site.market.models.parties import BMUnit, LeadPartyChange, Party


class Event(Record):
    """A Black Start Period, a Security Period or a civil emergency, in whole Settlement Periods."""

    class Kind(models.TextChoices):
        TOTAL_SHUTDOWN = "total_shutdown", "Total Shutdown"
        PARTIAL_SHUTDOWN = "partial_shutdown", "Partial Shutdown"
        FUEL_SECURITY = "fuel_security", "Fuel Security event"
        CIVIL_EMERGENCY = "civil_emergency", "Civil emergency"

    SHUTDOWNS = (Kind.TOTAL_SHUTDOWN, Kind.PARTIAL_SHUTDOWN)

    class Edition(models.TextChoices):
        """Whether evidence may follow the claim (CLAIM-8)."""

        ALTERNATIVE = "alternative", "Alternative: the whole claim comes at once"
        PROPOSED = "proposed", "Proposed: a claimant may ask for more time for evidence"

    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=20, choices=Kind)
    edition = models.CharField(max_length=20, choices=Edition, default=Edition.ALTERNATIVE)
    began_at = models.DateTimeField(help_text="When the shutdown or Security Period began.")
    starts_at = models.DateTimeField(help_text="The start of its first Settlement Period.")
    suspended_from = models.DateTimeField(
        null=True, help_text="The start of the Market Suspension Period, which ends with the event."
    )
    ends_at = models.DateTimeField(
        null=True, help_text="The end of its last Settlement Period, once that is known."
    )
    once_instructed = models.ManyToManyField(
        Party, related_name="+", help_text="Parties that have had an instruction removed."
    )

    class Meta:
        ordering = ["-starts_at"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(ends_at__gt=models.F("starts_at")), name="event_ends_after_start"
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def is_black_start(self) -> bool:
        return self.kind in self.SHUTDOWNS

    @property
    def has_claims(self) -> bool:
        """False for a civil emergency, which has directions but no Security Period (EVENT-8)."""
        return self.kind != self.Kind.CIVIL_EMERGENCY

    @property
    def is_partial(self) -> bool:
        return self.kind == self.Kind.PARTIAL_SHUTDOWN

    @property
    def first_day(self) -> date:
        return london_date(self.starts_at)

    @property
    def first_period(self) -> SettlementPeriod:
        return SettlementPeriod.containing(self.starts_at)

    @property
    def last_period(self) -> SettlementPeriod | None:
        return SettlementPeriod.last_before(self.ends_at) if self.ends_at else None

    @property
    def first_suspended_period(self) -> SettlementPeriod | None:
        return SettlementPeriod.containing(self.suspended_from) if self.suspended_from else None

    @property
    def last_day(self) -> date | None:
        return last.day if (last := self.last_period) else None

    def has_ended(self, now: datetime) -> bool:
        return self.ends_at is not None and self.ends_at <= now

    def covers(self, period: SettlementPeriod) -> bool:
        return self.starts_at <= period.start and not self.has_ended(period.start)

    def is_suspended(self, period: SettlementPeriod) -> bool:
        suspended_from = self.suspended_from
        return suspended_from is not None and suspended_from <= period.start and self.covers(period)


class Direction(Record):
    """A direction of the Secretary of State in a Fuel Security event (EVENT-5, EVENT-6)."""

    class Kind(models.TextChoices):
        GENERATOR = "generator", "Direction to Generators (G5.2.1)"
        SINGLE_PRICE = "single_price", "Single imbalance price (G4.2)"
        PRICE_LIMITS = "price_limits", "Historic price limits (G4.3)"
        CREDIT_PRICE = "credit_price", "Reduced Credit Assessment Price (G4.4)"

    event = models.ForeignKey(Event, models.PROTECT, related_name="directions")
    kind = models.CharField(max_length=20, choices=Kind)
    reference = models.CharField(max_length=100)
    text = models.TextField()
    given_at = models.DateTimeField(help_text="Where its anticipation period starts.")
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["given_at", "reference"]
        constraints = [
            models.UniqueConstraint(fields=["event", "reference"], name="one_direction_a_reference")
        ]

    def __str__(self) -> str:
        return self.reference

    @property
    def ends_by_notice(self) -> bool:
        return self.kind in (self.Kind.SINGLE_PRICE, self.Kind.PRICE_LIMITS)

    @property
    def is_to_generators(self) -> bool:
        return self.kind == self.Kind.GENERATOR

    @property
    def claimable_until(self) -> datetime | None:
        """The earlier of its own end and the Security Period's, if either is known."""
        return min(filter(None, [self.ends_at, self.event.ends_at]), default=None)

    @property
    def first_period(self) -> SettlementPeriod:
        return SettlementPeriod.last_before(self.starts_at + GATE_CLOSURE_LEAD).shifted(1)

    @property
    def last_period(self) -> SettlementPeriod | None:
        end = self.ends_at
        return SettlementPeriod.last_before(end + GATE_CLOSURE_LEAD) if end else None

    def applies_to(self, period: SettlementPeriod) -> bool:
        """Whether the period's Gate Closure falls in the directed span (G4.2.2)."""
        closes = period.gate_closure
        return self.starts_at <= closes and (self.ends_at is None or closes < self.ends_at)


class InstructionBatch(Record):
    """Instructions that were recorded in one step, and so can be undone in one."""

    event = models.ForeignKey(Event, models.CASCADE, related_name="instruction_batches")
    recorded_at = models.DateTimeField()
    recorded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-recorded_at"]

    def __str__(self) -> str:
        return f"recorded by {self.recorded_by} on {format_moment(self.recorded_at)}"


class InstructionQuerySet(models.QuerySet["Instruction"]):
    def qualifying(self) -> "InstructionQuerySet":
        """Keep the instructions that entitle the Lead Party to claim for at least one period."""
        return self.filter(qualifying_from__isnull=False)


class Instruction(Record):
    """What one BM Unit was told to do: by the System Operator, or under a direction."""

    class Basis(models.TextChoices):
        OC9_4_7_4 = "OC9.4.7.4", "OC9.4.7.4"
        BC2_7 = "BC2.7", "BC2.7"
        BC2_9 = "BC2.9", "BC2.9"
        BC2_9_1_2_E_I = "BC2.9.1.2(e)(i)", "BC2.9.1.2(e)(i)"
        OTHER = "other", "Another provision"
        DIRECTION = "direction", "Direction of the Secretary of State"

    event = models.ForeignKey(Event, models.PROTECT, related_name="instructions")
    direction = models.ForeignKey(Direction, models.PROTECT, null=True, related_name="instructions")
    batch = models.ForeignKey(
        InstructionBatch, models.PROTECT, null=True, related_name="instructions"
    )
    bm_unit = models.ForeignKey(BMUnit, models.PROTECT, related_name="instructions")
    # The Lead Party is stored here because a unit can change hands later, and its claim does not.
    lead_party = models.ForeignKey(Party, models.PROTECT, related_name="instructions")
    lead_party_reason = models.TextField(
        blank=True, help_text="Why the secretariat named this Party, if it did."
    )
    register_seen = models.ForeignKey(
        LeadPartyChange,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="The unit's latest change in the register when the secretariat named the Party.",
    )
    # A directed unit that changes hands has one instruction for each Party's days (EVENT-7).
    taken_over_on = models.DateField(null=True, help_text="This Party's first day, if not first.")
    handed_over_on = models.DateField(null=True, help_text="The next Party's first day.")
    basis = models.CharField(max_length=20, choices=Basis)
    reference = models.CharField(max_length=100, blank=True)
    text = models.TextField(blank=True)
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField(null=True, help_text="Empty only under an open direction.")
    # The part of the span that counts (EVENT-4), worked out again whenever the event's dates move.
    qualifying_from = models.DateTimeField(null=True)
    qualifying_until = models.DateTimeField(null=True)
    disqualification = models.CharField(
        max_length=300, blank=True, help_text="Why some or all of it does not count."
    )

    objects = InstructionQuerySet.as_manager()

    class Meta:
        ordering = ["starts_at", "id"]
        indexes = [
            models.Index(fields=["event", "lead_party", "qualifying_from"]),
            models.Index(fields=["event", "starts_at", "ends_at"]),
        ]

    def __str__(self) -> str:
        return f"{self.bm_unit} under {self.get_basis_display()}"

    @property
    def given_on(self) -> date:
        """The day of its direction, or else of its start: no time of issue is recorded."""
        return london_date(self.direction.given_at if self.direction else self.starts_at)

    @property
    def led_from(self) -> date:
        """The first day on which its Party must have led the unit."""
        return max(self.taken_over_on or self.given_on, self.given_on)

    @property
    def has_changed_hands(self) -> bool:
        return bool(self.taken_over_on or self.handed_over_on)

    def qualifying_periods(self) -> list[SettlementPeriod]:
        if self.qualifying_from is None or self.qualifying_until is None:
            return []
        return list(periods_touched(self.qualifying_from, self.qualifying_until))
