"""A Black Start claim's volumes against Elexon's, and the warnings on its figures."""

from dataclasses import replace
from urllib.parse import quote

from django.urls import reverse

from claims.models import Claim
from claims.rules.checks import Check, with_note_checked
from claims.schedules.queries.volume_study import Baselines, study_of
from claims.schedules.rules.sense_slips import NO_COST
from claims.schedules.rules.study import Study
from claims.schedules.rules.volume_checks import checks_on_volumes
from p232site.market.models import Event
from pricing.rules.volumes import Baseline, usual_baseline


def baseline_of(claim: Claim) -> Baseline:
    """Return the baseline that the Party last chose, or else the usual one for its event."""
    return Baseline(claim.baseline or _usual_for(claim))


def baselines_of(claim: Claim) -> Baselines:
    """Return each unit's baseline: the one that it was filled on, or the usual one (VOLUME-3)."""
    filled = {unit: Baseline(source["baseline"]) for unit, source in claim.volume_sources.items()}
    return Baselines(_usual_for(claim) if filled else baseline_of(claim), filled)


def _usual_for(claim: Claim) -> Baseline:
    return usual_baseline(total_shutdown=claim.event.kind == Event.Kind.TOTAL_SHUTDOWN)


def volume_study(claim: Claim, only_unit: str | None = None) -> Study | None:
    if claim.schedule is None:
        return None
    return study_of(claim.schedule, baselines_of(claim), only_unit=only_unit)


def volume_checks(claim: Claim, study: Study) -> list[Check]:
    """Return the warnings on a schedule, each with the Party's note and a link to its rows."""
    checks = checks_on_volumes(study, claim.warning_notes)
    if claim.is_draft:
        checks = [with_note_checked(check, claim.warnings_noted) for check in checks]
    return [replace(check, remedy=_rows_of(check, claim)) for check in checks]


def _rows_of(check: Check, claim: Claim) -> str:
    """Return where a warning's figures are: in a draft, at its rate or else in the grid."""
    unit, schedule = check.bm_unit, claim.schedule
    if not (claim.is_draft and schedule):
        return reverse("schedules:unit", args=[claim.reference, unit])
    has_strays = (
        schedule.problems and schedule.units.filter(code=unit, surplus_count__gt=0).exists()
    )
    lacks_rate = (
        check.topic == NO_COST and not schedule.units.filter(code=unit, fuel__gt=0).exists()
    )
    if check.heading in schedule.rates_of(unit) or lacks_rate or has_strays or not check.periods:
        overview = reverse("schedules:overview", args=[claim.reference])
        return f"{overview}?unit={quote(unit)}#unit-{quote(unit)}"
    day, period = check.periods[0]
    grid = reverse("schedules:periods", args=[claim.reference, unit])
    return f"{grid}?day={day}&warning={check.key}#period-{period}"
