"""What is left to do on a draft, and what stops it being lodged."""

from dataclasses import dataclass, field
from datetime import datetime

from django.urls import reverse

from claims.models import Claim, Evidence
from claims.queries import exceptional_costs
from claims.queries.claim_windows import Stage, Window
from claims.queries.deadlines import Deadlines
from claims.queries.series import others_in_series
from claims.rules.checks import Check
from p232site.core.london import format_date
from pricing.rules.deadlines import is_late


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


def tasks_of(claim: Claim, now: datetime) -> list[Task]:
    statement = Task(
        "Statement",
        "What happened, and how you worked out the costs.",
        "claims:statement",
        bool(claim.statement or claim.other_changes),
        _statement_problems(claim),
    )
    files = claim.evidence.values_list("file__name", "kind", "description")
    evidence = Task(
        "Evidence",
        f"The {'instructions' if claim.is_black_start else 'direction'} you received, invoices, "
        "meter readings and calculations.",
        "claims:evidence",
        any(kind == Evidence.Kind.SUPPORTING for _, kind, _ in files),
        [f"Describe {name}." for name, _, description in files if not description],
    )
    tasks = [statement, *_cost_tasks(claim, now), evidence]
    if claim.evidence_may_follow:
        hint = "Optional. Ask for 60 more Business Days for evidence that is not ready."
        answered = bool(claim.revision_of("evidence_time"))
        tasks.append(Task("Evidence to follow", hint, "claims:evidence_time", answered))
    return tasks


def _cost_tasks(claim: Claim, now: datetime) -> list[Task]:
    if schedule := claim.schedule:
        hint = "For each instructed BM Unit and Settlement Period."
        started = bool(schedule.line_count)
        return [Task("Costs and volumes", hint, "schedules:overview", started, schedule.problems)]
    return [
        Task(
            "Period covered",
            "Whether this is an anticipation, interim or final claim.",
            "claims:period",
            bool(claim.revision_of("period")),
            exceptional_costs.period_problems(claim, now),
        ),
        Task(
            "Exceptional Costs",
            "The whole cost to date, under nine headings.",
            "claims:costs",
            bool(claim.revision_of("costs")),
            exceptional_costs.cost_problems(claim, now),
        ),
        Task(
            "Director’s statement",
            "One for each Generator, to print and sign. The director needs no account here.",
            "claims:directors_statement",
            bool(claim.director),
            exceptional_costs.directors_statement_problems(claim),
        ),
    ]


def _statement_problems(claim: Claim) -> list[str]:
    problems = []
    if not claim.statement.strip():
        problems.append("Write the statement of your claim.")
    if claim.is_black_start and not claim.other_changes.strip():
        problems.append(
            "Say what else changed in the units’ operation, or that nothing did (G3.3.5(a))."
        )
    return problems


def obstacles(claim: Claim, now: datetime) -> list[str]:
    """Return every reason why the draft cannot be lodged at this moment."""
    return [check.sentence for check in stops(claim, now)]


def stops(claim: Claim, now: datetime, deadlines: Deadlines | None = None) -> list[Check]:
    """Return a blocking check for each obstacle to lodging, with the page on which to fix it."""
    asking = reverse("claims:event_messages", args=[claim.event_id, claim.party.code])
    found = [
        ("Deadline", _timing_problems(claim, now, deadlines or Deadlines()), asking),
        ("Right to claim", _entitlement_problems(claim), asking),
        *(
            (task.title, task.problems, reverse(task.url_name, args=[claim.reference]))
            for task in tasks_of(claim, now)
        ),
    ]
    return [
        Check(topic, problem, blocks=True, remedy=remedy)
        for topic, problems, remedy in found
        for problem in problems
    ]


def _timing_problems(claim: Claim, now: datetime, deadlines: Deadlines) -> list[str]:
    if claim.stage == Stage.INTERIM:
        return []  # `period_problems` checks an interim claim's timing.
    deadline = deadlines.of(Window.of(claim))
    if deadline is None or not Window.of(claim).has_opened(now):
        period = "anticipation period" if claim.stage == Stage.ANTICIPATION else "event"
        return [f"You can prepare the claim now, and lodge it once the {period} has ended."]
    if is_late(now, deadline):
        return [
            f"The deadline was the end of {format_date(deadline)}, so the claim is late. Your "
            "draft is kept, and can be lodged if the Claims Committee extends the time."
        ]
    return []


def _entitlement_problems(claim: Claim) -> list[str]:
    if not claim.instructions().exists():
        return ["No instruction or direction to your BM Units is now on record for this claim."]
    if claim.amends and claim.amends.stands and not claim.amends.can_be_withdrawn:
        return [f"The committee has now decided {claim.amends}, so it can no longer be amended."]
    # Interim claims follow one another, but none follows the final one.
    stage = Stage.FINAL if claim.stage == Stage.INTERIM else claim.stage
    lodged = others_in_series(claim).live().filter(stage=stage)
    if live := lodged.values_list("reference", flat=True).first():
        return [f"{live} is already lodged for this, and a Party has one live claim for it."]
    return []
