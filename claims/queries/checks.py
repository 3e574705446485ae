"""The checks whose inputs a Lead Party may see. The committee's list begins with these."""

from dataclasses import replace
from datetime import datetime

from django.urls import reverse

from claims.models import Claim
from claims.queries.exceptional_costs import restating_checks
from claims.queries.task_list import stops
from claims.queries.volumes import volume_checks
from claims.rules.checks import Check, as_warnings

_ACKNOWLEDGED = "The signatory acknowledged this."


def checks_on_draft(claim: Claim, now: datetime) -> list[Check]:
    return [*stops(claim, now), *warnings_on(claim)]


def warnings_on(claim: Claim) -> list[Check]:
    """What a signatory must acknowledge."""
    return [check for check in _on_figures(claim) if not check.blocks]


def checks_on_lodged(claim: Claim) -> list[Check]:
    checks = as_warnings(_on_figures(claim))
    signed = claim.signed_copy.content.get("warnings", ()) if checks and not claim.is_draft else ()
    seen = {warning["sentence"] for warning in signed}
    return [
        replace(each, sentence=f"{each.sentence} {_ACKNOWLEDGED}")
        if each.sentence in seen
        else each
        for each in checks
    ]


def _on_figures(claim: Claim) -> list[Check]:
    if claim.schedule:
        return volume_checks(claim, claim.schedule)
    remedy = reverse("claims:costs", args=[claim.reference])
    return [replace(check, remedy=remedy) for check in restating_checks(claim)]
