"""Recording that a claim's warnings are accepted or cured (COMMITTEE-12)."""

from collections.abc import Collection, Sequence
from datetime import datetime
from uuid import UUID

from django.db.models import Max

from claims.actions.lifecycle import require_state
from claims.models import Claim, State
from claims.rules.checks import Check
from committee.casework.actions.assessments import assessment_of, start_assessment
from committee.casework.actions.desk import note_checks
from committee.casework.models import Adjustment, Resolution
from committee.casework.queries.access import case_for, cases_for, require_vote
from committee.casework.queries.checks import checks_for_reader
from committee.casework.queries.facts import facts_of
from committee.casework.rules.checks import COMPARISONS, REUSED
from committee.casework.rules.facts import Facts
from committee.casework.rules.resolutions import can_be_resolved, key_of
from p232site.accounts.models import Role, User
from p232site.audit.actions import trail
from p232site.core.amounts import round_money
from p232site.core.changes import change
from p232site.core.errors import Refused


@change
def accept_warnings(
    *, claim_id: UUID, keys: Collection[str], note: str, by: User, now: datetime
) -> list[Resolution]:
    """Accept the open warnings that have these keys, which `rules.resolutions.key_of` gives."""
    claim = case_for(by, claim_id, Role.COMMITTEE)
    require_vote(by, claim, now)
    require_state(claim, State.UNDER_REVIEW, "assessed")
    if not keys:
        raise Refused("Tick the warnings that you accept.")
    if not (note := note.strip()):
        raise Refused("Say why you accept it. The minutes and the payment’s approver show this.")
    start_assessment(str(claim.pk))
    facts = facts_of(assessment_of(claim))
    checks = checks_for_reader([claim], {claim.pk: facts}, cases_for(by))[claim.pk]
    still_open = {key_of(check, facts): check for check in checks if can_be_resolved(check)}
    repeated = {r.key for r in facts.resolutions if (r.by, r.note) == (str(by), note)}
    if set(keys) - still_open.keys() - repeated:  # A double click repeats an acceptance.
        raise Refused(
            "A warning has changed or been resolved since you opened this page. Nothing has been "
            "accepted: look at the warnings again."
        )
    warnings = [check for key, check in still_open.items() if key in keys]
    accepted = record_resolved(claim, warnings, facts, note=note, by=by, now=now)
    note_checks(claim, [check for check in checks if check not in warnings], now)
    for each in accepted:
        # The audit record has more readers than a comparison's words may have.
        words = {} if each.topic in COMPARISONS else {"warning": each.sentence, "note": note}
        trail.record("claim.warning_accepted", subject=claim, by=by, at=now, key=each.key, **words)
    return accepted


def record_resolved(
    claim: Claim,
    warnings: Sequence[Check],
    facts: Facts,
    *,
    finding: Adjustment | None = None,
    note: str = "",
    by: User,
    now: datetime,
) -> list[Resolution]:
    """Store warnings as `by` saw them in `facts`. The caller checks that they may be resolved."""
    if not warnings:
        return []
    last = claim.resolutions.aggregate(last=Max("position"))["last"] or 0
    return Resolution.objects.bulk_create(
        Resolution(
            claim=claim,
            topic=warning.topic,
            bm_unit=warning.bm_unit,
            sentence=warning.sentence,
            at_stake=warning.at_stake and round_money(warning.at_stake),
            key=key_of(warning, facts),
            compared_with=_compared_with(claim, warning, by),
            finding=finding,
            note=note,
            facts_seen=facts.digests,
            made_by=by,
            made_at=now,
            position=position,
        )
        for position, warning in enumerate(warnings, start=last + 1)
    )


def _compared_with(claim: Claim, warning: Check, reader: User) -> list[str]:
    """Return the references of every claim that a warning, or a note on it, could speak of."""
    if warning.topic not in COMPARISONS:
        return []
    visible = cases_for(reader).exclude(pk=claim.pk).order_by("reference")
    if warning.topic == REUSED:
        others = visible.filter(party=claim.party_id)
    else:
        others = visible.live().filter(event=claim.event_id)
    return list(others.values_list("reference", flat=True))
