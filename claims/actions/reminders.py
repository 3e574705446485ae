"""Deadline reminders. A sweep finds them, so a moved deadline leaves none to cancel."""

from datetime import datetime

from django.conf import settings

from claims.actions.deadlines import note_as_notified
from claims.models import Claim, InformationRequest
from claims.queries.claim_windows import windows_under
from claims.queries.deadlines import Deadlines
from claims.queries.due_dates import Due, answers_due, claims_due, drafts_due, material_due
from p232site.core.london import london_date
from p232site.jobs.actions.mail import queue_mail
from p232site.market.models import Instruction
from pricing.rules.deadlines import is_late, reminder_due


def send_reminders(now: datetime) -> None:
    windows = windows_under(Instruction.objects.all())
    for window in {(each.event, each.stage): each for each in windows}.values():
        note_as_notified(window, now)
    deadlines = Deadlines()
    unclaimed = list(claims_due(windows, Claim.objects.all(), deadlines))
    for due in [
        *unclaimed,
        *drafts_due(Claim.objects.all(), unclaimed, now, deadlines),
        *material_due(Claim.objects.all()),
        *answers_due(InformationRequest.objects.outstanding()),
    ]:
        if is_late(now, due.day):
            continue
        if days := _reminder(due, deadlines, now):
            _mail(due, "reminder", days)
        elif (
            due.window and due.window.has_opened(now) and due.day == deadlines.standard(due.window)
        ):
            # Only a standard deadline is announced here: an extension sends its own mail.
            _mail(due, "deadline", 0)


def _reminder(due: Due, deadlines: Deadlines, now: datetime) -> int | None:
    """Return which reminder is due, or None if it had already come due when the date was set."""

    def latest(moment: datetime) -> int | None:
        today = london_date(moment)
        return reminder_due(today, due.day, deadlines.calendar, settings.P232_REMINDER_DAYS)

    return None if due.set_at and latest(due.set_at) == latest(now) else latest(now)


def _mail(due: Due, template: str, days: int) -> None:
    key = f"{template}:{due.key}:{due.day}:{days}"
    queue_mail(f"claims/{template}", to=due.recipients(), key=key, context={"due": due})
