"""A new draft begins with what its Party has already lodged, so that nothing is typed twice."""

from django.db.models import QuerySet

from claims.models import Claim, Evidence
from claims.queries.generators import days_claimed
from claims.queries.series import others_in_series
from claims.schedules.actions.storage import replace_lines
from claims.schedules.queries.stored_lines import read_lines

_OF_A_GENERATOR = ("name", "bm_units", "first_day", "last_day", "director", "amount")


def carry_forward(claim: Claim) -> None:
    """Fill a new draft: a full copy if it replaces a claim, or the costs for a further form /02.

    A final claim that is amended after an anticipation claim starts from that claim's costs.
    """
    lodged = others_in_series(claim)
    if amended := claim.amends:
        _copy_costs(lodged.live().filter(position__gt=amended.position).last() or amended, claim)
        _copy_text_and_evidence(amended, claim)
    elif (latest := lodged.last()) and not latest.stands:
        _copy_costs(latest, claim)
        _copy_text_and_evidence(latest, claim)
    elif standing := lodged.live().last():
        _copy_costs(standing, claim)
    claim.save()


def _copy_costs(earlier: Claim, claim: Claim) -> None:
    claim.on_behalf_of = earlier.on_behalf_of
    claim.baseline, claim.method = earlier.baseline, earlier.method
    claim.volume_sources = earlier.volume_sources
    claim.director, claim.director_amount = earlier.director, earlier.director_amount
    last_day = days_claimed(earlier)[1] if earlier.direction else None
    for details in earlier.generators.values(*_OF_A_GENERATOR):
        if details["last_day"] == last_day:  # Its costs run on, to this claim's last day.
            details["last_day"] = None
        claim.generators.create(**details)
    if earlier.schedule and claim.schedule:
        claim.schedule.rates = earlier.schedule.rates
        replace_lines(claim.schedule, read_lines(earlier.schedule))
    for figures in earlier.costs.values("heading", "anticipation", "security_period"):
        claim.costs.create(**figures)


def _copy_text_and_evidence(earlier: Claim, claim: Claim) -> None:
    """Copy the text and evidence, but not the director's statement, which must be signed afresh."""
    claim.statement, claim.other_changes = earlier.statement, earlier.other_changes
    claim.correction_reason, claim.warning_notes = earlier.correction_reason, earlier.warning_notes
    claim.warnings_noted = earlier.warnings_noted
    copy_evidence(earlier.evidence.all(), claim)


def copy_evidence(evidence: QuerySet[Evidence], claim: Claim) -> None:
    """Give the claim any of this evidence that it lacks, except directors' statements."""
    held = set(claim.evidence.values_list("file", flat=True))
    lacking = evidence.exclude(kind=Evidence.Kind.DIRECTORS_STATEMENT).exclude(file__in=held)
    copied = ("kind", "file_id", "description", "supports", "added_by_id", "added_at")
    for details in lacking.values(*copied):
        claim.evidence.create(**details)
