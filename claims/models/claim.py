from datetime import datetime
from functools import cached_property
from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils import timezone
from django_fsm import FSMField, can_proceed

from claims.models.access import ClaimAccess
from claims.models.outcome import CorrectedNotice, Outcome
from p232site.accounts.models import Membership, Role, User, roles_and_parties_of
from p232site.core.fields import MoneyField
from p232site.core.states import StateMachine, transition
from p232site.files.models import StoredFile
from p232site.market.models import Direction, Event, Instruction, Party


class State(models.TextChoices):
    DRAFT = "draft", "Draft"
    LODGED = "lodged", "Lodged"
    EXTENSION_REQUESTED = "extension_requested", "Extension requested"
    UNDER_REVIEW = "under_review", "Under review"
    DETERMINED = "determined", "Determined"
    INVALID = "invalid", "Invalid"
    WITHDRAWN = "withdrawn", "Withdrawn"


UNDECIDED = [State.LODGED, State.EXTENSION_REQUESTED, State.UNDER_REVIEW]


def state_label(state: str, *, was_amended: bool) -> str:
    """Name a state for people. An amended claim is stored as withdrawn, but was not given up."""
    return "Replaced" if was_amended else str(State(state).label)


class ClaimQuerySet(models.QuerySet["Claim"]):
    def visible_to(self, user: User | AnonymousUser) -> "ClaimQuerySet":
        """Return the claims that the user may see: `owned_by` plus `reviewable_by`.

        Every list, page, download and API reply must start from one of these three.
        """
        if not (isinstance(user, User) and user.is_active):
            return self.none()
        return self.filter(_belongs_to(user) | _is_open_to(user))

    def owned_by(self, user: User) -> "ClaimQuerySet":
        """Return the claims of the user's own Parties, drafts included."""
        return self.filter(_belongs_to(user)) if user.is_active else self.none()

    def reviewable_by(self, user: User) -> "ClaimQuerySet":
        """Return other Parties' lodged claims that the user may see in the console."""
        return self.filter(_is_open_to(user)) if user.is_active else self.none()

    def has(self, field: str) -> Exists:
        """Return a filter for rows whose `field` is one of these claims. `__in` is slower."""
        return Exists(self.filter(pk=OuterRef(field)))

    def live(self) -> "ClaimQuerySet":
        return self.exclude(state__in=[State.WITHDRAWN, State.INVALID])

    def lodged(self) -> "ClaimQuerySet":
        """Return every claim that has been lodged, whatever became of it."""
        return self.exclude(state=State.DRAFT)

    def with_notice_state(self) -> "ClaimQuerySet":
        """Annotate `awaits_notice`, to save a query for each claim in a list."""
        unissued = Outcome.objects.filter(claim=OuterRef("pk"), issued_at=None)
        return self.annotate(awaits_notice=Exists(unissued))  # type: ignore[no-redef]


def _belongs_to(user: User) -> Q:
    return Q(party__in=Membership.objects.filter(user=user).values("party"))


def _is_open_to(user: User) -> Q:
    roles, parties = roles_and_parties_of(user)
    is_open = ~Q(state=State.DRAFT)
    if Role.SECRETARIAT not in roles:
        held = ClaimAccess.objects.held_by(user, timezone.now())
        entitled = Q(Exists(held.filter(claim=OuterRef("pk"))))
        if Role.AUTHORITY in roles:
            entitled |= Q(kind=Claim.Kind.FUEL_SECURITY)
        is_open &= entitled
    if parties:
        # Whoever belongs to an instructed Party takes no part in that event's claims (COMMITTEE-3).
        own_events = Instruction.objects.filter(lead_party__in=parties).values("event")
        is_open &= ~Q(event__in=own_events) & ~Q(party__in=parties)
    return is_open


def _never_determined(claim: "Claim") -> bool:
    return not claim.outcomes.filter(award__isnull=False).exists()


class Claim(StateMachine):
    """Form BSCP201/01 or /02. Transitions say what may follow what; actions say who may do it."""

    class Kind(models.TextChoices):
        BLACK_START = "BS", "Black Start"
        FUEL_SECURITY = "FS", "Fuel Security"

    class Stage(models.TextChoices):
        ANTICIPATION = "anticipation", "Anticipation"
        INTERIM = "interim", "Interim"
        FINAL = "final", "Final"

    reference = models.CharField(max_length=14, unique=True)
    kind = models.CharField(max_length=2, choices=Kind)
    stage = models.CharField(max_length=12, choices=Stage, default=Stage.FINAL)
    state = FSMField(choices=State.choices, default=State.DRAFT, protected=True)
    event = models.ForeignKey(Event, models.PROTECT, related_name="claims")
    party = models.ForeignKey(Party, models.PROTECT, related_name="claims")
    direction = models.ForeignKey(Direction, models.PROTECT, null=True, related_name="claims")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField()
    edits = models.JSONField(default=dict, help_text="The latest save of each part of the draft.")

    on_behalf_of = models.CharField(max_length=200, blank=True)
    statement = models.TextField(blank=True)
    other_changes = models.TextField(blank=True, help_text="In the units' operation (G3.3.5(a)).")
    schedule = models.OneToOneField(
        "schedules.Schedule", models.PROTECT, null=True, related_name="claim"
    )
    baseline = models.CharField(max_length=10, blank=True, help_text="If chosen (VOLUME-3).")
    volume_sources = models.JSONField(
        default=dict, help_text="For each unit filled from Elexon's data, its baseline and runs."
    )
    method = models.JSONField(default=list, help_text="How its figures were reached, in order.")
    warning_notes = models.JSONField(
        default=dict, help_text="The Party's notes for the committee, by each warning's key."
    )
    warnings_noted = models.JSONField(
        default=dict, help_text="What each warning said when its note was written, by its key."
    )

    costs_to = models.DateField(null=True, help_text="The day that an interim claim runs to.")
    correction_reason = models.TextField(
        blank=True, help_text="Why a figure is lower than on the last /02 (CLAIM-11)."
    )
    director = models.CharField(max_length=200, blank=True, help_text="The Generators' (G5.4.1).")
    director_amount = MoneyField(null=True, help_text="What their statements add up to.")
    amounts_enclosed = models.JSONField(
        default=dict, help_text="The amount that each statement was enclosed for, by its SHA-256."
    )
    wants_evidence_time = models.BooleanField(default=False, help_text="The box of REQ 2.17.")

    amends = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="amendments", db_index=False
    )
    signature_asked_at = models.DateTimeField(null=True)
    lodged_at = models.DateTimeField(null=True)
    position = models.PositiveIntegerField(null=True, help_text="In its series, as lodged.")
    signed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    signed_on_paper_by = models.CharField(max_length=200, blank=True, default="")
    signature = models.CharField(max_length=64, blank=True, help_text="SHA-256 of what was signed.")
    receipt = models.OneToOneField(StoredFile, models.PROTECT, null=True, related_name="+")
    amount_claimed = MoneyField(null=True, help_text="The total sought. Never below zero.")
    state_changed_at = models.DateTimeField()
    # Nearly always empty, so an index would only mislead SQLite's planner.
    replaced_by = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="replaces", db_index=False
    )
    withdrawn_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    withdrawal_reason = models.TextField(blank=True)
    was_amended = models.BooleanField(default=False, help_text="Its amendment withdrew it.")

    objects = ClaimQuerySet.as_manager()

    class Meta:
        ordering = ["-created_at"]
        indexes = [
            # This lets the queue be sorted and totalled from the index alone.
            models.Index(
                fields=[
                    "state",
                    "state_changed_at",
                    "lodged_at",
                    "reference",
                    "id",
                    "amount_claimed",
                ]
            ),
            models.Index(fields=["event", "lodged_at", "reference", "state", "id", "schedule"]),
            models.Index(fields=["party", "event", "state"]),
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        """Return the URL of the Lead Party's page for this claim."""
        return reverse("claims:claim", args=[self.reference])

    def get_state_display(self) -> str:  # type: ignore[no-redef]  # Django lets a model do this.
        was_amended = self.state == State.WITHDRAWN and self.was_amended
        return state_label(self.state, was_amended=was_amended)

    @property
    def is_draft(self) -> bool:
        return bool(self.state == State.DRAFT)

    @property
    def stands(self) -> bool:
        """Whether the claim is lodged, and neither withdrawn nor invalid."""
        return self.state not in (State.DRAFT, State.WITHDRAWN, State.INVALID)

    @property
    def awaits_review(self) -> bool:
        return self.state in (State.LODGED, State.EXTENSION_REQUESTED)

    @cached_property
    def awaits_notice(self) -> bool:
        """Whether the claim has a decision whose notice has not yet been issued."""
        return not self.is_draft and self.outcomes.filter(issued_at=None).exists()

    @property
    def is_black_start(self) -> bool:
        return self.kind == self.Kind.BLACK_START

    @property
    def signatory(self) -> str:
        on_paper = self.signed_on_paper_by
        return f"{on_paper} (on paper)" if on_paper else str(self.signed_by)

    @property
    def form_number(self) -> str:
        return "BSCP201/01" if self.is_black_start else "BSCP201/02"

    @property
    def evidence_may_follow(self) -> bool:
        return self.event.edition == Event.Edition.PROPOSED

    @property
    def can_be_withdrawn(self) -> bool:
        return bool(can_proceed(self.withdraw))

    def instructions(self) -> models.QuerySet[Instruction]:
        """Return the instructions that entitle the Party to make this claim."""
        return Instruction.objects.qualifying().filter(
            event=self.event_id, lead_party=self.party_id, direction=self.direction_id
        )

    def issued_notice(self, key: UUID) -> StoredFile | None:
        """Return the notice of the issued decision, or the corrected notice, with this key."""
        corrected = CorrectedNotice.objects.filter(outcome__claim=self, pk=key)
        found = self.outcomes.issued().filter(pk=key).first() or corrected.first()
        return found.notice if found else None

    def revision_of(self, part: str) -> int:
        """Return how often a part of the draft has been saved. Forms use it to detect clashes."""
        return sum(edit["revision"] for edit in self.edits_touching(part))

    def edits_touching(self, part: str) -> list[dict[str, Any]]:
        """Return the edits to this part, to parts within it (`schedule/T_A-1`), and above it."""
        return [
            edit
            for name, edit in self.edits.items()
            if f"{name}/".startswith(f"{part}/") or part.startswith(f"{name}/")
        ]

    @transition(state, State.DRAFT, State.LODGED)
    def lodge(self, *, by: User | None, at: datetime) -> None:
        self.signed_by = by
        self.lodged_at = self.state_changed_at = at

    @transition(state, State.LODGED, State.EXTENSION_REQUESTED)
    def request_extension(self, *, at: datetime) -> None:
        self.state_changed_at = at

    @transition(state, State.LODGED, State.UNDER_REVIEW)
    def refer(self, *, at: datetime) -> None:
        self.state_changed_at = at

    @transition(state, State.EXTENSION_REQUESTED, State.UNDER_REVIEW)
    def end_extension(self, *, at: datetime) -> None:
        self.state_changed_at = at

    @transition(state, State.UNDER_REVIEW, State.DETERMINED)
    def determine(self, *, at: datetime) -> None:
        self.state_changed_at = at

    @transition(state, State.UNDER_REVIEW, State.INVALID)
    def rule_invalid(self, *, at: datetime) -> None:
        self.state_changed_at = at

    @transition(
        state,
        [State.LODGED, State.EXTENSION_REQUESTED, State.UNDER_REVIEW],
        State.WITHDRAWN,
        conditions=[_never_determined],
    )
    def withdraw(self, *, by: User, reason: str, at: datetime) -> None:
        self.withdrawn_by = by
        self.withdrawal_reason = reason
        self.state_changed_at = at

    @transition(state, [State.DETERMINED, State.INVALID], State.UNDER_REVIEW)
    def reopen(self, *, at: datetime) -> None:
        self.state_changed_at = at
