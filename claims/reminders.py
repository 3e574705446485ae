"""Deadline reminders. They are found by looking, so a moved deadline leaves none to cancel."""

from datetime import datetime

from django.conf import settings

from claims.deadlines import Deadlines
from claims.mail import mail_party
from claims.models import Claim
from claims.windows import windows_under
from p232site.core.london import london_date
from p232site.market.models import Instruction
from pricing.rules.deadlines import reminder_due


def send_reminders(now: datetime) -> None:
    deadlines = Deadlines()
    lodged = set(Claim.objects.lodged().live().values_list("event", "party"))
    for window in windows_under(Instruction.objects.all()):
        day = deadlines.of(window)
        if day is None or (window.event.pk, window.party.pk) in lodged:
            continue
        if due := reminder_due(
            london_date(now), day, deadlines.calendar, settings.P232_REMINDER_DAYS
        ):
            context = {"window": window, "countdown": deadlines.countdown(day, now)}
            mail_party(
                window.party.pk, "reminder", key=f"{window.key}:{day}:{due}", context=context
            )
