from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse

from claims.models import Claim, InformationRequest
from committee.casework.models.papers import Note
from p232site.core.models import Record


class UnreadAnswer(Record):
    """An answer to a request, or advice, that nobody has read. Reading it deletes this row."""

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="unread_answers")
    request = models.OneToOneField(InformationRequest, models.PROTECT, null=True, related_name="+")
    advice = models.OneToOneField(Note, models.PROTECT, null=True, related_name="+")
    asked_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    answered_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    answered_at = models.DateTimeField()

    class Meta:
        ordering = ["answered_at"]
        constraints = [
            models.CheckConstraint(
                condition=Q(request=None) ^ Q(advice=None), name="unread_answer_has_one_source"
            )
        ]

    def __str__(self) -> str:
        return f"Unread answer on {self.claim}"

    def get_absolute_url(self) -> str:
        return reverse(
            "console:claim",
            args=[self.claim.reference],
            query={"part": self.part},
            fragment=f"answer-{self.request_id or self.advice_id}",
        )

    @property
    def what(self) -> str:
        """The answer as a sentence names it, such as "the Lead Party’s answer"."""
        return (
            f"the {self.request.get_addressee_display()}’s answer" if self.request else "the advice"
        )

    @property
    def part(self) -> str:
        """The part of the claim's page that shows the answer."""
        return "requests" if self.request_id else "papers"
