from copy import deepcopy
from typing import Any

from django.conf import settings
from django.db import models

from claims.models import Claim, Outcome
from claims.schedules.models import Schedule
from committee.casework.models import SettlementRun
from p232site.core.fields import MoneyField
from p232site.core.models import Record

PASSAGES = {
    "reasons": "Reasons",
    "above_claim": "Why more is allowed than was claimed",
    "recover_excess": "Why earlier awards are recovered",
    "regard_to_guidance": "The Authority’s guidance",
    "other_changes": "Other changes in the BM Units’ operation",
}


class Decision(Record):
    """A determination or a ruling of invalidity, with its own copy of all that it rested on."""

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="decisions")
    outcome = models.OneToOneField(Outcome, models.PROTECT, related_name="decision")
    committee_name = models.CharField(max_length=200)
    decided_at = models.DateTimeField()
    reasons = models.TextField()
    findings = models.JSONField(null=True, help_text="As voted on. Empty if it was ruled invalid.")
    allowed = MoneyField(null=True, help_text="Before the zero floor and any earlier awards.")
    schedule = models.OneToOneField(
        Schedule, models.PROTECT, null=True, related_name="decision", help_text="With its prices."
    )
    settlement_run = models.CharField(max_length=2, choices=SettlementRun, blank=True)

    class Meta:
        ordering = ["decided_at"]

    def __str__(self) -> str:
        return f"Decision on {self.claim}"

    @property
    def is_recovery(self) -> bool:
        """Whether it takes back earlier awards, so that its own award is negative (CLAIM-6)."""
        return bool(self.findings and self.findings.get("recover_excess"))

    def words(self) -> dict[str, str]:
        """Return each passage of the notice that a person wrote, by name, as last corrected."""
        if agreed := self.rewordings.exclude(agreed_at=None).last():
            return dict(agreed.words)
        findings = self.findings or {}
        written = {name: findings[name] for name in PASSAGES if findings.get(name)}
        steps = [step for step in findings.get("steps", ()) if step["key"]]
        by_step = {f"finding_{step['number']}": step["reason"] for step in steps}
        return {"reasons": self.reasons} | written | by_step


class Rewording(Record):
    """A correction to a notice's wording, by the secretariat and the chair (COMMITTEE-9)."""

    decision = models.ForeignKey(Decision, models.PROTECT, related_name="rewordings")
    number = models.PositiveIntegerField(help_text="Counts the corrections to one notice.")
    words = models.JSONField(help_text="Every passage, as `Decision.words` names them.")
    slip = models.TextField(help_text="What was wrong. The Lead Party reads this.")
    proposed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField()
    agreed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    agreed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["decision", "number"], name="one_rewording_a_number")
        ]

    def __str__(self) -> str:
        return f"Correction {self.number} to the notice on {self.decision.claim}"

    @property
    def findings(self) -> dict[str, Any] | None:
        """The decision's findings, with the same figures and the corrected wording."""
        findings: dict[str, Any] | None = deepcopy(self.decision.findings)
        if findings:
            findings |= {name: self.words[name] for name in PASSAGES if name in self.words}
            for step in findings["steps"]:
                step["reason"] = self.words.get(f"finding_{step['number']}", step["reason"])
        return findings
