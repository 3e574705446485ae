from django.conf import settings
from django.db import models
from django.urls import reverse

from claims.models.claim import UNDECIDED, Claim
from p232site.core.models import Record
from p232site.files.models import StoredFile
from p232site.market.models import Event, Party


class MessageQuerySet(models.QuerySet["Message"]):
    def unanswered(self) -> "MessageQuerySet":
        return self.filter(from_secretariat=False, answered_at=None)

    def to_admit(self) -> "MessageQuerySet":
        return self.filter(admission=Message.Admission.WAITING, claim__state__in=UNDECIDED)


class Message(Record):
    """A message between a Party and the secretariat, on a lodged claim or an event's instructions.

    It changes no figure and no deadline.
    """

    class Admission(models.TextChoices):
        NONE = "", "Nothing to admit"
        IN_TIME = "in_time", "Added to the evidence"
        WAITING = "waiting", "Late: the committee will decide whether to admit it"
        ADMITTED = "admitted", "Admitted late"
        REFUSED = "refused", "Not admitted"

    event = models.ForeignKey(Event, models.PROTECT, related_name="messages")
    party = models.ForeignKey(Party, models.PROTECT, related_name="+")
    claim = models.ForeignKey(Claim, models.PROTECT, null=True, related_name="messages")
    text = models.TextField()
    files = models.ManyToManyField(StoredFile, related_name="+")
    from_secretariat = models.BooleanField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    written_at = models.DateTimeField()
    answered_at = models.DateTimeField(null=True, help_text="Or found to need no answer.")
    admission = models.CharField(max_length=10, choices=Admission, blank=True)
    admission_reasons = models.TextField(blank=True, help_text="The Party reads these.")

    objects = MessageQuerySet.as_manager()

    class Meta:
        ordering = ["written_at"]

    def __str__(self) -> str:
        return f"claim {self.claim}" if self.claim else f"the instructions in {self.event}"

    def get_absolute_url(self) -> str:
        """Return the URL of the Party's page for this message's thread."""
        if self.claim:
            return reverse("claims:messages", args=[self.claim.reference])
        return reverse("claims:event_messages", args=[self.event_id, self.party.code])

    @property
    def console_url(self) -> str:
        if self.claim:
            return reverse("console:claim_messages", args=[self.claim.reference])
        return reverse("console:event_messages", args=[self.event_id, self.party.code])
