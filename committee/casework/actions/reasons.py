"""The reasons for a notice (COMMITTEE-5), and looking again when facts change (COMMITTEE-12)."""

from datetime import datetime
from uuid import UUID

from committee.casework.actions.findings import editable_assessment, facts_behind
from committee.casework.models import Adjustment, Assessment
from committee.casework.queries.access import cases_for
from committee.casework.queries.checks import checks_for_reader
from committee.casework.queries.facts import facts_of
from committee.casework.rules.bulk import SharedReasons, bar_to_standard_reasons
from committee.casework.rules.facts import Digests, Facts
from p232site.accounts.models import User
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused

_PASSAGES = ("other_changes", "regard_to_guidance", "above_claim", "recover_excess")


@change
def give_reasons(
    *,
    claim_id: UUID,
    reasons: str,
    settlement_run: str = "",
    other_changes: str = "",
    regard_to_guidance: str = "",
    above_claim: str = "",
    recover_excess: str = "",
    revision: int | None = None,
    seen: Digests | None = None,
    by: User,
    now: datetime,
) -> Assessment:
    """Save the notice's wording. Refuse if `revision` shows that someone else saved it first.

    `recover_excess` is the reason for recovering earlier awards that come to more than is allowed
    to date (CLAIM-6). `seen` has the digests of the facts that the writer was shown.
    """
    assessment = editable_assessment(by, claim_id, now)
    if revision not in (None, assessment.wording_revision):
        raise Refused(
            "Someone else has saved the reasons since you opened this page. Their words are shown "
            "below yours: save again to replace them."
        )
    # Standard reasons that are saved again with their words unchanged are still standard.
    assessment.is_standard &= reasons.split() == assessment.reasons.split()
    wording = {
        "reasons": reasons,
        "settlement_run": settlement_run,
        "other_changes": other_changes,
        "regard_to_guidance": regard_to_guidance,
        "above_claim": above_claim,
        "recover_excess": recover_excess,
    }
    return _save(assessment, facts_of(assessment), wording, seen, by, now)


@change
def give_standard_reasons(
    *,
    claim_id: UUID,
    reasons: str,
    settlement_run: str = "",
    regard_to_guidance: str = "",
    require_clear: bool = False,
    by: User,
    now: datetime,
) -> Assessment:
    """Save reasons written for a batch of claims, if this one has no reasons and no findings.

    The pages pass `require_clear`, which also refuses a claim with an open warning or request.
    """
    assessment = editable_assessment(by, claim_id, now)
    claim, facts, checks = assessment.claim, facts_of(assessment), None
    if require_clear:
        checks = checks_for_reader([claim], {claim.pk: facts}, cases_for(by))[claim.pk]
    if bar := bar_to_standard_reasons(facts, checks):
        raise Refused(bar)
    wording = SharedReasons(reasons, settlement_run, regard_to_guidance).fitted_to(facts)
    assessment.is_standard = True
    return _save(assessment, facts, dict.fromkeys(_PASSAGES, "") | wording, None, by, now)


@change
def confirm_assessment(
    *, claim_id: UUID, seen: Digests | None = None, by: User, now: datetime
) -> Assessment:
    """Record that the findings and reasons still hold, on the facts that have these digests."""
    assessment = editable_assessment(by, claim_id, now)
    digests = facts_of(assessment).digests
    if seen not in (None, digests):
        raise Refused("The facts changed again while you were reading. Look at them once more.")
    _keep_facts(assessment, digests)
    trail.record("claim.looked_at_again", subject=assessment.claim, by=by, at=now, facts=digests)
    return assessment


def _save(
    assessment: Assessment,
    facts: Facts,
    wording: dict[str, str],
    seen: Digests | None,
    by: User,
    now: datetime,
) -> Assessment:
    for name, text in wording.items():
        setattr(assessment, name, text.strip())
    assessment.wording_revision += 1
    assessment.worded_at = now
    assessment.above_claim_up_to = facts.findings.allowed if assessment.above_claim else None
    assessment.recover_up_to = facts.findings.excess if assessment.recover_excess else None
    _keep_facts(assessment, {part: (seen or facts.digests).get(part, "") for part in facts.digests})
    trail.record("claim.reasons_given", subject=assessment.claim, by=by, at=now, **wording)
    return assessment


def _keep_facts(assessment: Assessment, digests: Digests) -> None:
    """Save the assessment, marking its reasons and all its findings as made on these facts."""
    assessment.facts_seen = dict(digests)
    assessment.save()
    findings = list(assessment.adjustments.all())
    for each in findings:
        each.facts_seen = facts_behind(each, assessment, digests)
    Adjustment.objects.bulk_update(findings, ["facts_seen"])
