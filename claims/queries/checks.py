"""The checks whose inputs a Lead Party may see. The committee's list begins with these."""

from datetime import datetime

from django.db.models.functions import Abs, Coalesce, Greatest

from claims.models import Claim
from claims.queries.exceptional_costs import restating_checks
from claims.queries.task_list import obstacles
from claims.rules.checks import Check, as_warnings, beyond_capacity, shortened
from claims.schedules.models import Schedule
from p232site.core.fields import VolumeField

_CAPACITY_MW = Greatest(
    Coalesce("bm_unit__generation_capacity_mw", 0, output_field=VolumeField()),
    Coalesce(Abs("bm_unit__demand_capacity_mw"), 0, output_field=VolumeField()),
)


def checks_on_draft(claim: Claim, now: datetime) -> list[Check]:
    stops = [Check("Before signing", each, blocks=True) for each in obstacles(claim, now)]
    return [*stops, *(check for check in _on_figures(claim) if not check.blocks)]


def checks_on_lodged(claim: Claim) -> list[Check]:
    return as_warnings(_on_figures(claim))


def _on_figures(claim: Claim) -> list[Check]:
    return _beyond_capacity(claim.schedule) if claim.schedule else restating_checks(claim)


def _beyond_capacity(schedule: Schedule) -> list[Check]:
    units = schedule.units.values_list("code", "largest_volume_mwh", _CAPACITY_MW)
    return shortened(check for unit in units for check in beyond_capacity(*unit))
