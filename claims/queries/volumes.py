"""A Black Start claim's volumes against Elexon's."""

from dataclasses import replace

from django.urls import reverse

from claims.models import Claim
from claims.rules.checks import Check
from claims.schedules.queries.volume_study import Baselines, study_of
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


def volume_study(claim: Claim) -> Study | None:
    return study_of(claim.schedule, baselines_of(claim)) if claim.schedule else None


def volume_checks(claim: Claim, study: Study) -> list[Check]:
    def page_for(unit: str) -> str:
        if unit:
            return reverse("schedules:unit", args=[claim.reference, unit])
        return reverse("schedules:overview", args=[claim.reference])

    return [replace(check, remedy=page_for(check.bm_unit)) for check in checks_on_volumes(study)]
