"""The one list of checks on a draft. One that blocks stops lodging, and the rest are warnings.

They use only what the Lead Party may see. The committee sees those on the figures too.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from django.urls import reverse

from claims.models import Claim
from claims.queries.amending import why_overtaken
from claims.queries.claim_windows import Stage, Window
from claims.queries.deadlines import Deadlines
from claims.queries.exceptional_costs import (
    cost_problems,
    directors_statement_problems,
    period_problems,
    restating_checks,
)
from claims.queries.series import others_in_series
from claims.queries.volumes import volume_checks, volume_study
from claims.rules.checks import Check, acknowledged, blocking
from claims.schedules.rules.study import Study
from p232site.core.london import format_date
from pricing.rules.deadlines import is_late


def checks_on_draft(
    claim: Claim, now: datetime, deadlines: Deadlines | None = None, study: Study | None = None
) -> list[Check]:
    """Return every check that the draft fails, each with the page on which to put it right."""
    asking = reverse("claims:event_messages", args=[claim.event_id, claim.party.code])
    problems = [
        ("Deadline", _timing_problems(claim, now, deadlines or Deadlines()), asking),
        ("Right to claim", _entitlement_problems(claim), asking),
        *(
            (topic, sentences, reverse(url_name, args=[claim.reference]))
            for topic, url_name, sentences in _problems_by_page(claim, now)
        ),
    ]
    checks = [
        Check(topic, sentence, blocks=True, remedy=remedy)
        for topic, sentences, remedy in problems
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
    return [check for check in _on_figures(claim, study) if not check.blocks]


def checks_on_lodged(claim: Claim, study: Study | None = None) -> list[Check]:
    checks = _on_figures(claim, study)
    signed = claim.signed_copy.content.get("warnings", ()) if checks and not claim.is_draft else ()
    return acknowledged(checks, {warning["sentence"] for warning in signed})


def _on_figures(claim: Claim, study: Study | None) -> list[Check]:
    if study := study or volume_study(claim):
        return volume_checks(claim, study)
    remedy = reverse("claims:costs", args=[claim.reference])
    return [replace(check, remedy=remedy) for check in restating_checks(claim)]


def _problems_by_page(claim: Claim, now: datetime) -> Iterator[tuple[str, str, list[str]]]:
    yield "Statement", "claims:statement", _statement_problems(claim)
    if claim.schedule:
        yield "Costs and volumes", "schedules:overview", claim.schedule.problems
    else:
        yield "Period covered", "claims:period", period_problems(claim, now)
        yield "Exceptional Costs", "claims:costs", cost_problems(claim, now)
        problems = directors_statement_problems(claim)
        yield "Director’s statement", "claims:directors_statement", problems
    undescribed = claim.evidence.filter(description="").values_list("file__name", flat=True)
    yield "Evidence", "claims:evidence", [f"Describe {name}." for name in undescribed]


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
