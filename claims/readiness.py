"""What is left to do on a draft, and what stops it being lodged."""

from dataclasses import dataclass
from datetime import datetime

from django.urls import reverse

from claims.deadlines import claim_deadline
from claims.models import Claim
from claims.series import others_in_series
from claims.windows import Window
from p232site.core.london import format_date
from pricing.rules.deadlines import is_late


@dataclass(frozen=True)
class Task:
    title: str
    hint: str
    url: str
    started: bool
    problems: list[str]

    @property
    def done(self) -> bool:
        return self.started and not self.problems


def tasks_of(claim: Claim) -> list[Task]:
    def task(title: str, hint: str, url_name: str, started: object, problems: list[str]) -> Task:
        url = reverse(url_name, args=[claim.reference])
        return Task(title, hint, url, bool(started), problems)

    schedule = claim.schedule
    assert schedule is not None  # noqa: S101
    return [
        task(
            "Statement",
            "What happened, and how you worked out the costs.",
            "claims:statement",
            claim.statement or claim.other_changes,
            _statement_problems(claim),
        ),
        task(
            "Costs and volumes",
            "For each instructed BM Unit and Settlement Period.",
            "schedules:overview",
            schedule.line_count,
            schedule.problems,
        ),
        task(
            "Evidence",
            "The instructions you received, invoices, meter readings and calculations.",
            "claims:evidence",
            claim.evidence.exists(),
            [],
        ),
    ]


def _statement_problems(claim: Claim) -> list[str]:
    problems = []
    if not claim.statement:
        problems.append("Write the statement of your claim.")
    if not claim.other_changes:
        problems.append(
            "Say what else changed in the units’ operation, or that nothing did (G3.3.5(a))."
        )
    return problems


def obstacles(claim: Claim, now: datetime) -> list[str]:
    """Every reason that the draft cannot be lodged at this moment."""
    unfinished = [problem for task in tasks_of(claim) for problem in task.problems]
    return [*_timing_problems(claim, now), *_series_problems(claim), *unfinished]


def _timing_problems(claim: Claim, now: datetime) -> list[str]:
    deadline = claim_deadline(claim)
    if deadline is None or not Window.of(claim).has_opened(now):
        return ["You can prepare the claim now, and lodge it once the event has ended."]
    if is_late(now, deadline):
        return [
            f"The deadline was the end of {format_date(deadline)}, so the claim is late. Your "
            "draft is kept, and can be lodged if the Claims Committee extends the time."
        ]
    return []


def _series_problems(claim: Claim) -> list[str]:
    if live := others_in_series(claim).live().first():
        return [f"{live} is already lodged for this event, and a Party has one live claim."]
    return []
