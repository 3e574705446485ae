"""The parts of a draft, and how far each has got."""

from dataclasses import dataclass, field
from datetime import datetime

from django.urls import reverse

from claims.models import Claim, Evidence
from claims.queries.checks import checks_on_draft
from claims.rules.checks import Check, blocking


@dataclass(frozen=True)
class Task:
    title: str
    hint: str
    url_name: str
    started: bool
    problems: list[str] = field(default_factory=list)

    @property
    def done(self) -> bool:
        return self.started and not self.problems


def tasks_of(claim: Claim, now: datetime, checks: list[Check] | None = None) -> list[Task]:
    """Return the draft's tasks. Each shows the blocking checks whose remedy is on its pages."""
    found = checks_on_draft(claim, now) if checks is None else checks

    def task(title: str, hint: str, url_name: str, started: object) -> Task:
        page = reverse(url_name, args=[claim.reference])
        problems = blocking(check for check in found if check.remedy.startswith(page))
        return Task(title, hint, url_name, bool(started), problems)

    hint = "What happened, and how you worked out the costs."
    tasks = [task("Statement", hint, "claims:statement", claim.statement or claim.other_changes)]
    if schedule := claim.schedule:
        hint = "For each instructed BM Unit and Settlement Period."
        tasks.insert(0, task("Costs and volumes", hint, "schedules:overview", schedule.line_count))
    else:
        hint = "Whether this is an anticipation, interim or final claim."
        tasks.append(task("Period covered", hint, "claims:period", claim.revision_of("period")))
        hint = "The whole cost to date, by heading."
        tasks.append(task("Exceptional Costs", hint, "claims:costs", claim.revision_of("costs")))
        hint = "One for each Generator, to print and sign. The director needs no account here."
        title = "Director’s statement"
        tasks.append(task(title, hint, "claims:directors_statement", claim.director))
    received = "instructions" if claim.is_black_start else "direction"
    hint = f"The {received} you received, invoices, meter readings and calculations."
    has_files = claim.evidence.exclude(kind=Evidence.Kind.DIRECTORS_STATEMENT).exists()
    tasks.append(task("Evidence", hint, "claims:evidence", has_files))
    if claim.evidence_may_follow:
        hint = "Optional. Ask for 60 more Business Days for evidence that is not ready."
        answered = claim.revision_of("evidence_time")
        tasks.append(task("Evidence to follow", hint, "claims:evidence_time", answered))
    return tasks


def next_page(claim: Claim, after: str, now: datetime) -> str:
    """Return where "Continue" leads from the task whose URL name is `after`.

    That is the next unfinished task, or the signing page, which lists anything still lacking.
    """
    tasks = tasks_of(Claim.objects.get(pk=claim.pk), now)
    names = [task.url_name for task in tasks]
    later = tasks[names.index(after) + 1 :] if after in names else tasks
    url_name = next((task.url_name for task in later if not task.done), "claims:check")
    return reverse(url_name, args=[claim.reference])
