"""The facts that an approver saw, and what has changed in them since (COMMITTEE-12)."""

from collections.abc import Collection

from django.utils.text import get_text_list

from claims.models import State
from claims.rules.checks import Check
from committee.casework.rules.facts import Facts, Judgement
from committee.payments.models import Payment
from committee.payments.queries.books import Books

# Each claim's digests, by its reference.
FactsSeen = dict[str, dict[str, str]]


def facts_to_keep(payment: Payment, books: Books) -> FactsSeen:
    """Return the digests of the awards that an instruction covers."""
    return {facts.reference: facts.digests for facts in _facts_behind(payment, books)}


def changes_since_approval(payments: Collection[Payment]) -> list[Check]:
    """Return a warning for each award whose facts have moved under an approved instruction."""
    approved = [p for p in payments if p.status == Payment.Status.APPROVED and p.facts_seen]
    books, warnings = Books.of(approved), []
    for payment in approved:
        for facts in _facts_behind(payment, books):
            approval = Judgement("this was approved", payment.facts_seen.get(facts.reference, {}))
            if parts := facts.changed_since(approval):
                sentence = (
                    f"Since {approval.since}, there has been a change to "
                    f"{get_text_list(list(parts), 'and')} on {facts.reference}. Check that it "
                    "should still be paid."
                )
                warnings.append(Check("The award", sentence))
    return warnings


def _facts_behind(payment: Payment, books: Books) -> list[Facts]:
    covered = {each.claim_id for each in books.awards(payment)}
    claims = (each.claim for each in books.decisions(payment.claim) if each.claim_id in covered)
    return [books.facts[claim.pk] for claim in claims if claim.state == State.DETERMINED]
