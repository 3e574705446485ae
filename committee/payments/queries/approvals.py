"""The facts that an approver saw, and what has changed in them since (COMMITTEE-12)."""

from collections.abc import Collection
from uuid import UUID

from django.utils.text import get_text_list

from claims.models import Claim, State
from claims.rules.checks import Check
from committee.casework.queries.caseload import Caseload
from committee.casework.queries.facts import facts_in
from committee.casework.rules.facts import Facts, Judgement
from committee.payments.models import Payment

# Each claim's digests, by its reference.
FactsSeen = dict[str, dict[str, str]]


def facts_to_keep(payments: Collection[Payment]) -> dict[UUID, FactsSeen]:
    """Return, for each instruction, the digests of the awards that it covers."""
    return {
        key: {facts.reference: facts.digests for facts in covered}
        for key, covered in _facts_behind(payments).items()
    }


def changes_since_approval(payments: Collection[Payment]) -> list[Check]:
    """Return a warning for each award whose facts have moved under an approved instruction."""
    approved = [p for p in payments if p.status == Payment.Status.APPROVED and p.facts_seen]
    behind, warnings = _facts_behind(approved), []
    for payment in approved:
        for facts in behind[payment.pk]:
            approval = Judgement("this was approved", payment.facts_seen.get(facts.reference, {}))
            if parts := facts.changed_since(approval):
                sentence = (
                    f"Since {approval.since}, there has been a change to "
                    f"{get_text_list(list(parts), 'and')} on {facts.reference}. Check that it "
                    "should still be paid."
                )
                warnings.append(Check("The award", sentence))
    return warnings


def _facts_behind(payments: Collection[Payment]) -> dict[UUID, list[Facts]]:
    behind: dict[UUID, list[Facts]] = {each.pk: [] for each in payments}
    if not payments:
        return behind
    covered = Payment.awards.through.objects.filter(
        payment__in=behind, decision__claim__state=State.DETERMINED
    )
    pairs = list(covered.values_list("payment", "decision__claim"))
    facts = facts_in(Caseload(Claim.objects.filter(pk__in={claim for _, claim in pairs})))
    for payment, claim in pairs:
        behind[payment].append(facts[claim])
    return behind
