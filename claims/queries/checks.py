"""The one list of checks on a draft. One that blocks stops lodging, and the rest are warnings.

They use only what the Lead Party may see. The committee sees those on the figures too. A claim on
paper meets the same list, except that it is recorded in spite of an omission (CLAIM-14).
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from django.urls import reverse
from django.utils import timezone

from claims.models import Claim
from claims.queries.amending import why_overtaken
from claims.queries.claim_windows import Stage, Window
from claims.queries.deadlines import Deadlines
from claims.queries.exceptional_costs import (
    cost_problems,
    generator_problems,
    period_problems,
    restating_checks,
)
from claims.queries.generators import statements_lacking
from claims.queries.series import others_in_series
from claims.queries.volumes import volume_checks, volume_study
from claims.rules.checks import Check, acknowledged, blocking
from claims.schedules.models import Schedule
from claims.schedules.rules.study import Study
from p232site.core.london import format_date, format_moment
from pricing.rules.deadlines import is_late

DEADLINE = "Deadline"
STATEMENT, SCHEDULE, DIRECTORS_STATEMENT = "Statement", "Costs and volumes", "Director’s statement"


class _Page(NamedTuple):
    """One of a draft's pages, with what it lacks and what is wrong on it."""

    topic: str
    url_name: str
    lacking: Sequence[str] = ()
    wrong: Sequence[str] = ()


def checks_on_draft(
    claim: Claim, now: datetime, deadlines: Deadlines | None = None, study: Study | None = None
) -> list[Check]:
    """Return every check that the draft fails, each with the page on which to put it right."""
    asking = reverse("claims:event_messages", args=[claim.event_id, claim.party.code])
    problems = [
        (DEADLINE, _timing_problems(claim, now, deadlines or Deadlines())),
        ("Right to claim", _entitlement_problems(claim)),
    ]
    checks = [
        Check(topic, sentence, blocks=True, remedy=asking)
        for topic, sentences in problems
        for sentence in sentences
    ]
    for page in _pages(claim, now):
        remedy = reverse(page.url_name, args=[claim.reference])
        checks += [
            Check(page.topic, sentence, blocks=True, remedy=remedy, is_omission=is_omission)
            for sentences, is_omission in [(page.lacking, True), (page.wrong, False)]
            for sentence in sentences
        ]
    listed = {check.sentence for check in checks}
    return checks + [each for each in _on_figures(claim, study) if each.sentence not in listed]


def blocking_checks(claim: Claim, now: datetime, deadlines: Deadlines | None = None) -> list[Check]:
    """Return the checks that stop the draft being lodged at this moment."""
    return [check for check in checks_on_draft(claim, now, deadlines) if check.blocks]


def obstacles(claim: Claim, now: datetime) -> list[str]:
    """Return every reason why the draft cannot be lodged at this moment."""
    return blocking(checks_on_draft(claim, now))


def warnings_on(claim: Claim, study: Study | None = None) -> list[Check]:
    """Return the warnings that a signatory must acknowledge. Pass `study` if already loaded."""
    checks = checks_on_draft(claim, timezone.now(), study=study)
    return [check for check in checks if not check.blocks]


def checks_on_lodged(claim: Claim, study: Study | None = None) -> list[Check]:
    checks = _on_figures(claim, study)
    signed = claim.signed_copy.content.get("warnings", ()) if checks and not claim.is_draft else ()
    return acknowledged(checks, {warning["sentence"] for warning in signed})


def _on_figures(claim: Claim, study: Study | None) -> list[Check]:
    if study := study or volume_study(claim):
        return volume_checks(claim, study)
    remedy = reverse("claims:costs", args=[claim.reference])
    return [replace(check, remedy=remedy) for check in restating_checks(claim)]


def _pages(claim: Claim, now: datetime) -> Iterator[_Page]:
    yield _Page(STATEMENT, "claims:statement", lacking=_statement_problems(claim))
    if claim.schedule:
        yield _schedule_page(claim.schedule)
    else:
        yield _Page("Period covered", "claims:period", wrong=period_problems(claim, now))
        yield _Page("Exceptional Costs", "claims:costs", wrong=cost_problems(claim, now))
        generators = list(claim.generators.select_related("statement__file"))
        yield _Page(
            DIRECTORS_STATEMENT,
            "claims:directors_statement",
            lacking=statements_lacking(generators),
            wrong=generator_problems(claim, generators),
        )
    undescribed = claim.evidence.filter(description="").values_list("file__name", flat=True)
    yield _Page(
        "Evidence", "claims:evidence", lacking=[f"Describe {name}." for name in undescribed]
    )


def _schedule_page(schedule: Schedule) -> _Page:
    """Missing periods are only lacking, unless there are also figures for uninstructed ones."""
    page, problems = _Page(SCHEDULE, "schedules:overview"), schedule.problems
    strays = list(schedule.units.filter(surplus_count__gt=0)) if problems else []
    if not strays:
        return page._replace(lacking=problems)
    unmentioned = [
        f"{unit} also has figures for periods that no instruction covers. Remove them."
        for unit in strays
        if unit.missing_count
    ]
    return page._replace(wrong=[*problems, *unmentioned[:1]])


def _statement_problems(claim: Claim) -> list[str]:
    problems = []
    if not claim.statement.strip():
        problems.append("Write the statement of your claim.")
    if claim.is_black_start and not claim.other_changes.strip():
        problems.append(
            "Say what else changed in the units’ operation, or that nothing did (G3.3.5(a))."
        )
    return problems


def _timing_problems(claim: Claim, now: datetime, deadlines: Deadlines) -> list[str]:
    if claim.stage == Stage.INTERIM:
        return []  # `period_problems` checks an interim claim's timing.
    deadline = deadlines.of(Window.of(claim))
    if deadline is None or not Window.of(claim).has_opened(now):
        period = "anticipation period" if claim.stage == Stage.ANTICIPATION else "event"
        return [
            f"Claims had not opened on {format_moment(now)}."
            if claim.signed_on_paper_by
            else f"You can prepare the claim now, and lodge it once the {period} has ended."
        ]
    if is_late(now, deadline):
        late = (
            f"It came after its deadline, the end of {format_date(deadline)}. It can be recorded"
            if claim.signed_on_paper_by
            else f"The deadline was the end of {format_date(deadline)}, so the claim is late. "
            "Your draft is kept, and can be lodged"
        )
        return [f"{late} if the Claims Committee extends the time."]
    return []


def _entitlement_problems(claim: Claim) -> list[str]:
    if not claim.instructions().exists():
        return ["No instruction or direction to your BM Units is now on record for this claim."]
    if (amended := claim.amends) and amended.stands:
        if not amended.can_be_withdrawn:
            return [f"The committee has now decided {amended}, so it can no longer be amended."]
        if reason := why_overtaken(amended):
            return [reason]
    # Interim claims follow one another, but none follows the final one.
    stage = Stage.FINAL if claim.stage == Stage.INTERIM else claim.stage
    lodged = others_in_series(claim).live().filter(stage=stage)
    if live := lodged.values_list("reference", flat=True).first():
        return [f"{live} is already lodged for this, and a Party has one live claim for it."]
    return []
