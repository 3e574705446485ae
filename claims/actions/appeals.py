"""Asking the Panel to reopen a claim (CLAIM-10). `lifecycle.reopen_claim` allows an appeal."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from uuid import UUID

from claims.actions.drafts import claim_of
from claims.actions.mail import mail_about
from claims.actions.receipts import queue_receipt
from claims.models import Appeal
from claims.queries.claim_windows import Window
from claims.queries.files import require_file_count_limit
from claims.queries.series import require_reopenable
from p232site.accounts.models import User
from p232site.accounts.queries import require_signatory
from p232site.audit.actions import trail
from p232site.core.amounts import ZERO, format_money
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import format_date
from p232site.files.models import StoredFile


@change
def make_appeal(
    *,
    claim_id: UUID,
    grounds: str,
    amount_sought: Decimal,
    files: Sequence[StoredFile] = (),
    by: User,
    now: datetime,
) -> Appeal:
    claim = claim_of(by, claim_id)
    require_signatory(by, claim.party_id)
    hashes = [file.sha256 for file in files]
    if pending := claim.appeals.pending().first():
        sent = {file.sha256 for file in pending.files.all()}
        if (pending.grounds, pending.amount_sought, sent) == (grounds, amount_sought, set(hashes)):
            return pending
        raise Refused(f"Your appeal of {format_date(pending.made_at)} is still undecided.")
    if not claim.outcomes.standing().issued().exists():
        raise Refused("You can appeal once you have the notice of a decision.")
    require_reopenable(claim)
    first_sought = claim.amount_claimed or ZERO
    if not ZERO <= amount_sought <= first_sought:
        raise Refused(f"An appeal can ask for up to the {format_money(first_sought)} first sought.")
    appeal = claim.appeals.create(
        grounds=grounds, amount_sought=amount_sought, signed_by=by, made_at=now
    )
    appeal.files.set(files)
    if files:
        require_file_count_limit(claim)
    trail.record("claim.appealed", subject=claim, by=by, at=now, sha256=hashes)
    mail_about(claim, "appealed", key=appeal.pk, appeal=appeal)
    facts = [("Total now sought", format_money(amount_sought)), ("Grounds", grounds)]
    facts += [("New evidence", f"{file.name}\nSHA-256 {file.sha256}") for file in files]
    queue_receipt("Appeal to the Panel", facts, Window.of(claim), claim, by=by, now=now)
    return appeal


@change
def refuse_appeal(*, appeal_id: UUID, reasons: str, by: User, now: datetime) -> Appeal:
    appeal = Appeal.objects.pending().filter(pk=appeal_id).first()
    if appeal is None:
        raise Refused("That appeal no longer awaits a decision.")
    appeal.decided_at, appeal.decision_reasons = now, reasons
    appeal.save()
    trail.record("claim.appeal_refused", subject=appeal.claim, by=by, at=now)
    mail_about(appeal.claim, "appeal_decided", key=appeal.pk)
    return appeal
