"""The checks whose inputs a Lead Party may see. The committee's list begins with these."""

from dataclasses import replace

from django.urls import reverse

from claims.models import Claim
from claims.queries.exceptional_costs import restating_checks
from claims.queries.volumes import volume_checks, volume_study
from claims.rules.checks import Check, as_warnings
from claims.schedules.queries.volume_study import Study

_ACKNOWLEDGED = "The signatory acknowledged this."


def warnings_on(claim: Claim, study: Study | None = None) -> list[Check]:
    """Return the warnings that a signatory must acknowledge. Pass `study` if already loaded."""
    return [check for check in _on_figures(claim, study) if not check.blocks]


def checks_on_lodged(claim: Claim, study: Study | None = None) -> list[Check]:
    checks = as_warnings(_on_figures(claim, study))
    signed = claim.signed_copy.content.get("warnings", ()) if checks and not claim.is_draft else ()
    seen = {warning["sentence"] for warning in signed}
    return [
        replace(each, sentence=f"{each.sentence} {_ACKNOWLEDGED}")
        if each.sentence in seen
        else each
        for each in checks
    ]


def _on_figures(claim: Claim, study: Study | None) -> list[Check]:
    if study := study or volume_study(claim):
        return volume_checks(claim, study)
    remedy = reverse("claims:costs", args=[claim.reference])
    return [replace(check, remedy=remedy) for check in restating_checks(claim)]
