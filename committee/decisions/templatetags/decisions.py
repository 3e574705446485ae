"""A tag for the Party's claim page, which is in `claims` and so cannot import this app."""

from django import template

from claims.models import Outcome
from committee.decisions.models import Decision

register = template.Library()


@register.inclusion_tag("decisions/parts/as_notified.html")
def decision_as_notified(outcome: Outcome) -> dict[str, object]:
    """Show what the latest issued notice of this outcome says, and nothing before it is issued."""
    decision = Decision.objects.filter(outcome=outcome, outcome__issued_at__isnull=False).first()
    if decision is None:
        return {}
    issued = outcome.corrected_notices.values("number")
    rewording = decision.rewordings.filter(number__in=issued).last()
    return {
        "decided_by": decision.committee_name,
        "decided_at": decision.decided_at,
        "findings": (rewording or decision).findings,
        "reasons": rewording.words["reasons"] if rewording else decision.reasons,
        "schedule": decision.schedule,
    }
