"""Signing and lodging a claim."""

from datetime import datetime
from uuid import UUID

from django.db.models import Q

from claims.actions.drafts import claim_of, edit_draft
from claims.actions.extensions import request_time_for_evidence
from claims.actions.handover import take_over
from claims.actions.mail import mail_about
from claims.actions.receipts import write_receipt
from claims.models import Claim, ReadyCopy, SignedCopy, State
from claims.queries.checks import checks_on_draft
from claims.queries.deadlines import Deadlines, evidence_time_sought
from claims.queries.draft_deadlines import earliest_deadline
from claims.queries.series import others_in_series
from claims.queries.signed_content import Content, content_of, digest_of, total_sought
from claims.queries.signing_summary import snapshot_of
from claims.rules.checks import blocking, signed_notes
from claims.schedules.actions.price_changes import refresh_schedule
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_signatory
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import london_date
from p232site.jobs.actions import queue
from p232site.jobs.actions.mail import queue_mail
from p232site.jobs.models import Job

_TICKED = "Asked for on the claim form, under the Proposed edition (REQ 2.17)."


@change
def lodge_claim(*, claim_id: UUID, seen: str | None = None, by: User, now: datetime) -> Claim:
    """Sign and lodge a draft. A second call changes nothing.

    `seen` is the digest of the content that the signatory was shown, and `now` is when their
    request arrived.
    """
    claim = claim_of(by, claim_id)
    require_signatory(by, claim.party_id)
    if not claim.is_draft:
        return claim
    refresh_schedule(claim)
    checks = checks_on_draft(claim, now)
    if problems := blocking(checks):
        raise Refused(*problems)
    content = content_of(claim, warnings=checks)
    claim.signature = digest_of(content)
    if seen not in (None, claim.signature):
        raise Refused(
            "The claim changed after you opened this page, so it has not been signed. "
            "Check it again: this page now shows it as it stands."
        )
    claim.lodge(by=by, at=now)
    enter_claim(claim, content, by=by, now=now)
    mail_about(claim, "lodged")
    return claim


def enter_claim(claim: Claim, content: Content, *, by: User, now: datetime) -> None:
    """Record a claim that has just been lodged, online or on paper. Call it inside a change."""
    claim.amount_claimed = total_sought(claim)
    earlier = others_in_series(claim)
    claim.position = earlier.count() + 1
    claim.warning_notes = signed_notes(content.get("warnings", ()))
    claim.save()
    SignedCopy.objects.create(claim=claim, content=content)
    ReadyCopy.objects.filter(claim=claim).delete()
    trail.record("claim.lodged", subject=claim, by=by, at=now, signature=claim.signature)
    amended = claim.amends if claim.amends and claim.amends.stands else None
    _ask_for_time_if_ticked(claim, amended, now)
    if amended:
        _take_place_of(amended, claim, by, now)
    if claim.position > 1:
        dead = earlier.filter(state__in=[State.WITHDRAWN, State.INVALID])
        # A later interim claim only follows an invalid one, which stays open to appeal (CLAIM-6).
        dead = dead.exclude(state=State.INVALID, stage=Claim.Stage.INTERIM)
        dead.filter(stage=claim.stage, replaced_by=None).update(replaced_by=claim)
        take_over(claim, by=by, now=now)
    queue.enqueue(write_receipt, claim.pk, priority=Job.Priority.LOW)
    if not claim.is_black_start:
        _copy_to_authority(claim, now)


def _ask_for_time_if_ticked(claim: Claim, amended: Claim | None, now: datetime) -> None:
    """Turn the ticked box into a request, unless the amended claim has asked for as much."""
    until, by = evidence_time_sought(claim), claim.signed_by
    if until is None or by is None:
        return
    if amended and amended.state == State.EXTENSION_REQUESTED:
        as_much = Q(decided_at=None, until__gte=until) | Q(granted_until__gte=until)
        if amended.extension_requests.filter(as_much).exists():
            return
    request_time_for_evidence(claim_id=claim.pk, until=until, reasons=_TICKED, by=by, now=now)
    claim.refresh_from_db()


def _take_place_of(amended: Claim, claim: Claim, by: User, now: datetime) -> None:
    """Withdraw the amended claim, and give its amendment its state and its time for evidence."""
    if claim.state == State.LODGED and amended.state == State.EXTENSION_REQUESTED:
        claim.request_extension(at=now)
    elif claim.state == State.LODGED and amended.state == State.UNDER_REVIEW:
        claim.refer(at=now)
    claim.save()
    amended.extension_requests.update(claim=claim)
    amended.withdraw(by=by, reason=f"Amended by {claim}.", at=now)
    amended.replaced_by, amended.was_amended = claim, True
    amended.save()
    trail.record("claim.amended", subject=amended, by=by, at=now, by_claim=claim.reference)


def _copy_to_authority(claim: Claim, now: datetime) -> None:
    """Tell the Authority of a Fuel Security claim, which it can read once lodged (G5.4.1)."""
    people = User.objects.with_role(Role.AUTHORITY)
    readers = [each for each in people if Claim.objects.reviewable_by(each).contains(claim)]
    queue_mail("claims/authority_copy", to=readers, key=f"copy:{claim}", context={"claim": claim})
    trail.record("claim.copied_to_authority", subject=claim, by=None, at=now)


@change
def ask_for_signature(*, claim_id: UUID, by: User, now: datetime) -> None:
    """Tell the Party's signatories that a draft is ready: once a day, however often asked."""
    claim = edit_draft(claim_id=claim_id, by=by, now=now, part="draft")
    _keep_ready_copy(claim, now)
    claim.signature_asked_at = now
    claim.save(update_fields=["signature_asked_at"])
    context = {"claim": claim, "by": by, "deadline": earliest_deadline(claim, now, Deadlines())}
    key = f"sign:{claim}:{london_date(now)}"
    signatories = User.objects.signing_for(claim.party_id)
    queue_mail("claims/ready_to_sign", to=signatories, key=key, context=context)
    trail.record("claim.signature_requested", subject=claim, by=by, at=now)


def _keep_ready_copy(claim: Claim, now: datetime) -> None:
    """Keep the draft as it stands, unless today's mail has gone: asking again must hide nothing."""
    taken_at = ReadyCopy.objects.filter(claim=claim).values_list("taken_at", flat=True).first()
    if taken_at is None or london_date(taken_at) != london_date(now):
        refresh_schedule(claim)
        copy = {"snapshot": snapshot_of(claim), "taken_at": now}
        ReadyCopy.objects.update_or_create(claim=claim, defaults=copy)
