from collections import Counter, defaultdict
from uuid import UUID

from django.conf import settings
from django.db import models
from django.urls import reverse

from claims.models import Claim, ExtensionRequest
from committee.casework.models import Resolution
from committee.sittings.models.sample import Review
from committee.sittings.models.sitting import Item, Sitting
from p232site.core.fields import MoneyField
from p232site.core.models import Record
from p232site.market.models import Direction


class Choice(models.TextChoices):
    FOR = "for", "For"
    AGAINST = "against", "Against"
    ABSTAIN = "abstain", "Abstained"


class Block(Record):
    """Motions to determine, put and voted on together but each counted alone (COMMITTEE-10).

    A block stores no wording or total, so a reader cannot tell that some claims are hidden.
    """

    sitting = models.ForeignKey(Sitting, models.PROTECT, related_name="blocks")
    put_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    put_at = models.DateTimeField()

    def __str__(self) -> str:
        return "That each claim in the block be determined, with the award and reasons assessed."

    def get_absolute_url(self) -> str:
        return reverse("console:block", args=[self.pk])


class Motion(Record):
    """A proposal put to the vote. Changing it makes a new motion, with no votes (COMMITTEE-4)."""

    class Kind(models.TextChoices):
        DETERMINE = "determine", "Determine the claim"
        RULE_INVALID = "rule-invalid", "Rule the claim invalid"
        EXTEND = "extend", "Allow more time"
        REFUSE_TIME = "refuse-time", "Refuse more time"
        REOPEN = "reopen", "Reopen the claim"
        REFUSE_APPEAL = "refuse-appeal", "Refuse the appeal"
        DEFER = "defer", "Defer the item"

    class State(models.TextChoices):
        OPEN = "open", "Vote open"
        CARRIED = "carried", "Carried"
        LOST = "lost", "Not carried"
        CHANGED = "changed", "Changed: votes void"
        WITHDRAWN = "withdrawn", "Withdrawn"
        LAPSED = "lapsed", "Lapsed"
        TAKEN_OUT = "taken_out", "Taken out of its block"
        LEFT = "left", "Left its block"

    item = models.ForeignKey(Item, models.PROTECT, related_name="motions")
    number = models.PositiveIntegerField(help_text="Its place among the item's motions.")
    kind = models.CharField(max_length=20, choices=Kind)
    claim = models.ForeignKey(Claim, models.PROTECT, null=True, related_name="motions")
    request = models.ForeignKey(ExtensionRequest, models.PROTECT, null=True, related_name="motions")
    until = models.DateField(null=True, help_text="The last day of the time that it allows.")
    # `direction` and `stage` identify the deadline to extend when there is no request.
    direction = models.ForeignKey(Direction, models.PROTECT, null=True, related_name="+")
    stage = models.CharField(max_length=12, choices=Claim.Stage, default=Claim.Stage.FINAL)
    block = models.ForeignKey(Block, models.PROTECT, null=True, related_name="motions")
    award = MoneyField(null=True, help_text="As worded, in a motion to determine.")
    wording = models.TextField()
    reasons = models.TextField()
    fingerprint = models.CharField(max_length=64, blank=True, help_text="Of the assessment.")
    facts_seen = models.JSONField(default=dict, help_text="Digests of the facts it was put on.")
    left_because = models.TextField(blank=True, help_text="Why it could not stay in its block.")
    review = models.ForeignKey(Review, models.PROTECT, null=True, related_name="+")
    scrutiny = models.JSONField(null=True, help_text="Its checks, when it was put in a block.")
    accepted = models.ManyToManyField(
        Resolution, related_name="+", help_text="The warnings accepted when the vote closed."
    )
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    put_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    put_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True)
    quorum = models.ManyToManyField(
        settings.AUTH_USER_MODEL, related_name="+", help_text="Who counted when the vote closed."
    )

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(
                fields=["item"], condition=models.Q(state="open"), name="one_open_motion_an_item"
            )
        ]

    def __str__(self) -> str:
        return self.wording

    @property
    def about(self) -> UUID | None:
        return self.request_id or self.claim_id

    @property
    def is_open(self) -> bool:
        return self.state == self.State.OPEN

    @property
    def was_voted_on(self) -> bool:
        return self.state in (self.State.CARRIED, self.State.LOST)

    @property
    def party_reads_reasons(self) -> bool:
        return self.kind not in (self.Kind.REOPEN, self.Kind.DEFER)

    @property
    def division(self) -> list[tuple[str, list[str]]]:
        """Members' names by how they voted, for those who counted when the vote closed."""
        votes = {vote.person_id: vote for vote in self.votes.all()}
        names: dict[str | None, list[str]] = defaultdict(list)
        for member in self.quorum.all():
            vote = votes.get(member.pk)
            scribe = vote.recorded_by if vote else None
            name = f"{member.name} (spoken, recorded by {scribe.name})" if scribe else member.name
            names[vote.choice if vote else None].append(name)
        return [(label, names[each]) for each, label in [*Choice.choices, (None, "Did not vote")]]

    @property
    def tally(self) -> Counter[str]:
        counted = {member.pk for member in self.quorum.all()}
        return Counter(vote.choice for vote in self.votes.all() if vote.person_id in counted)


class Vote(models.Model):
    motion = models.ForeignKey(Motion, models.PROTECT, related_name="votes")
    person = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    choice = models.CharField(max_length=7, choices=Choice)
    cast_at = models.DateTimeField()
    recorded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="Who in the secretariat took it down, if it was spoken.",
    )

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["motion", "person"], name="one_vote_a_member")
        ]

    def __str__(self) -> str:
        return f"Vote of {self.person}"
