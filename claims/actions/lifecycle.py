"""A lodged claim's changes of state. `committee` makes the decisions, and these apply them."""

from datetime import datetime
from decimal import Decimal
from uuid import UUID

from claims.actions.drafts import claim_of
from claims.actions.handover import hand_over_withdrawn
from claims.actions.mail import mail_about
from claims.actions.receipts import queue_receipt
from claims.models import Claim, CorrectedNotice, Outcome, State
from claims.queries import series
from claims.queries.amending import may_replace
from claims.queries.claim_windows import Window
from claims.signals import claim_reopened
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role, require_signatory
from p232site.audit.actions import trail
from p232site.core.amounts import ZERO, format_money
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.files.models import StoredFile


def require_state(claim: Claim, state: State, verb: str) -> None:
    if claim.state != state:
        raise Refused(f"{claim} cannot be {verb}: its status is “{claim.get_state_display()}”.")


@change
def refer_claim(*, claim_id: UUID, by: User, now: datetime) -> Claim:
    require_role(by, Role.SECRETARIAT)
    claim = Claim.objects.get(pk=claim_id)
    if claim.amends_id and claim.state == State.UNDER_REVIEW:
        return claim  # It took over the review of the claim that it amends.
    require_state(claim, State.LODGED, "referred")
    claim.refer(at=now)
    claim.save()
    trail.record("claim.referred", subject=claim, by=by, at=now)
    return claim


@change
def record_outcome(
    *, claim_id: UUID, allowed: Decimal | None, recover: bool = False, by: User, now: datetime
) -> Outcome:
    """Determine a claim at the sum the committee allows, or with None rule it invalid.

    For Fuel Security `allowed` is the whole cost to date, and earlier awards come off it. If they
    come to more, `recover` makes the excess a negative award (CLAIM-6).
    """
    claim = Claim.objects.get(pk=claim_id)
    require_state(claim, State.UNDER_REVIEW, "decided")
    series.require_earlier_claims_decided(claim)
    outcome = Outcome(claim=claim, decided_at=now, replaces=claim.outcomes.standing().first())
    if allowed is None:
        claim.rule_invalid(at=now)
    else:
        series.require_no_appeal_before(claim)
        claim.determine(at=now)
        outcome.earlier_awards = series.earlier_awards(claim)
        difference = max(allowed, ZERO) - outcome.earlier_awards
        outcome.award = difference if recover else max(difference, ZERO)
    claim.save()
    outcome.save()
    action = "claim.ruled_invalid" if allowed is None else "claim.determined"
    trail.record(action, subject=claim, by=by, at=now, award=outcome.award)
    return outcome


@change
def issue_outcome(*, outcome_id: UUID | str, notice: StoredFile, now: datetime) -> Outcome:
    """Issue a decision and its notice to the Party. A second call keeps the first notice."""
    outcome = Outcome.objects.get(pk=outcome_id)
    if outcome.issued_at is None:
        outcome.notice, outcome.issued_at = notice, now
        outcome.save()
        claim = outcome.claim
        trail.record("claim.notice_issued", subject=claim, by=None, at=now, sha256=notice.sha256)
        mail_about(claim, "notice_ready", key=outcome.pk)
    return outcome


@change
def issue_corrected_notice(
    *, outcome_id: UUID, number: int, slip: str, notice: StoredFile, now: datetime
) -> CorrectedNotice:
    """Issue a notice with corrected wording (COMMITTEE-9). A second call keeps the first."""
    corrected, is_new = CorrectedNotice.objects.get_or_create(
        outcome_id=outcome_id,
        number=number,
        defaults={"slip": slip, "notice": notice, "issued_at": now},
    )
    if is_new:
        claim = corrected.outcome.claim
        trail.record("claim.notice_corrected", subject=claim, by=None, at=now, sha256=notice.sha256)
        mail_about(claim, "notice_corrected", key=corrected.pk)
    return corrected


@change
def reopen_claim(*, claim_id: UUID, by: User, now: datetime) -> Claim:
    claim = Claim.objects.get(pk=claim_id)
    series.require_reopenable(claim)
    claim.reopen(at=now)
    claim.save()
    claim.appeals.pending().update(decided_at=now, reopened=True)
    entry = trail.record("claim.reopened", subject=claim, by=by, at=now)
    mail_about(claim, "reopened", key=entry.pk)
    claim_reopened.send(Claim, claim=claim, by=by, now=now)
    return claim


@change
def withdraw_claim(*, claim_id: UUID, reason: str = "", by: User, now: datetime) -> Claim:
    """Withdraw a claim on form /04 (CLAIM-10). A second call changes nothing."""
    claim = claim_of(by, claim_id)
    require_signatory(by, claim.party_id)
    if claim.state == State.WITHDRAWN:
        return claim
    if claim.is_draft:
        raise Refused(f"{claim} is still a draft, so there is nothing to withdraw.")
    if not claim.can_be_withdrawn:
        raise Refused(f"{claim} can no longer be withdrawn, because the committee has decided it.")
    claim.withdraw(by=by, reason=reason, at=now)
    claim.save()
    trail.record("claim.withdrawn", subject=claim, by=by, at=now)
    hand_over_withdrawn(claim, by=by, now=now)
    mail_about(claim, "withdrawn", may_replace=may_replace(claim, now))
    facts = [
        ("Total given up", format_money(claim.amount_claimed or ZERO)),
        ("Reason", reason),
    ]
    queue_receipt("Withdrawal, form BSCP201/04", facts, Window.of(claim), claim, by=by, now=now)
    return claim
