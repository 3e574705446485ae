from datetime import datetime

from django.db import models

from p232site.core.models import Record


class JobQuerySet(models.QuerySet["Job"]):
    def troubled(self) -> "JobQuerySet":
        """Keep the jobs that have failed, or are waiting to be tried again."""
        return self.filter(state__in=[Job.State.FAILED, Job.State.WAITING]).exclude(last_error="")

    def in_turn(self) -> "JobQuerySet":
        """Order jobs for running.

        Jobs whose function is failing elsewhere go last, since a server that it calls may hang.
        """
        troubled = Job.objects.troubled().filter(state=Job.State.WAITING)
        # A refused recipient, such as a full mailbox, does not mean that the mail server is down.
        failing = troubled.exclude(last_error__startswith="RecipientBusy")
        jobs = self.alias(is_failing=models.Q(function__in=failing.values("function")))
        return jobs.order_by("is_failing", "-priority", "attempts", "created_at")

    def refused_mail(self) -> "JobQuerySet":
        return self.filter(state=Job.State.FAILED, last_error__startswith="Undeliverable")

    def overdue(self, since: datetime) -> "JobQuerySet":
        """Keep the jobs that have waited, or been abandoned by a worker, since before `since`."""
        waiting = models.Q(state=Job.State.WAITING, created_at__lt=since)
        return self.filter(waiting | models.Q(state=Job.State.RUNNING, due_at__lt=since))

    def stuck(self, since: datetime) -> "JobQuerySet":
        return self.overdue(since) | self.filter(state=Job.State.FAILED)


class Job(Record):
    """A background job. This table is the queue; the broker only says when to look at it."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    class Priority(models.IntegerChoices):
        LOW = -1  # for slow jobs that come by the hundred
        USUAL = 0

    function = models.CharField(max_length=200)
    arguments = models.JSONField(default=list)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    priority = models.SmallIntegerField(choices=Priority, default=Priority.USUAL)
    attempts = models.PositiveIntegerField(default=0)
    created_at = models.DateTimeField()
    due_at = models.DateTimeField(help_text="When to try next, or when a running attempt lapses.")
    finished_at = models.DateTimeField(null=True)
    last_error = models.TextField(blank=True)

    objects = JobQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["state", "due_at"])]

    def __str__(self) -> str:
        return self.function

    @property
    def name(self) -> str:
        return self.function.rpartition(".")[2].replace("_", " ").capitalize()

    @property
    def number(self) -> str:
        """The start of the job's id, which is enough to find it in the log."""
        return self.pk.hex[:8]


class Mail(Record):
    """An email to one person, rendered when it is queued and sent later by a job."""

    key = models.CharField(max_length=250, help_text="What it is about; sent once to a person.")
    recipient = models.EmailField()
    subject = models.CharField(max_length=300)
    body = models.TextField()
    created_at = models.DateTimeField()
    sent_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["key", "recipient"], name="mail_goes_once")]

    def __str__(self) -> str:
        return self.subject
