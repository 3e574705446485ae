"""Form /03 and the committee's answer to it (CLAIM-7, CLAIM-8). None of it changes an amount."""

from datetime import date, datetime
from uuid import UUID

from claims.actions.deadlines import note_as_notified
from claims.actions.drafts import claim_of, entitled_window
from claims.actions.mail import mail_party
from claims.actions.receipts import queue_receipt
from claims.models import Claim, Extension, ExtensionRequest, State
from claims.queries.claim_windows import Stage, Window, windows_under
from claims.queries.deadlines import Deadlines, evidence_due, has_time_for_evidence
from claims.queries.series import claims_in
from p232site.accounts.models import User
from p232site.accounts.queries import require_signatory
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import format_date, london_date
from p232site.market.models import Instruction
from pricing.rules.deadlines import is_late

_NO_DEADLINE = "There is no deadline to extend until the event’s end is known."


@change
def request_time_to_claim(
    *,
    event_id: UUID,
    party_id: int,
    direction_id: UUID | None = None,
    stage: str = Stage.FINAL,
    until: date,
    reasons: str,
    by: User,
    now: datetime,
) -> ExtensionRequest:
    require_signatory(by, party_id)
    window = entitled_window(event_id, party_id, direction_id, stage)
    deadline = Deadlines().of(window)
    if deadline is None:
        raise Refused(_NO_DEADLINE)
    if lodged := claims_in(window).lodged().live().filter(stage=stage).first():
        raise Refused(f"{lodged} is already lodged. Ask from its page for more time for evidence.")
    note_as_notified(window, now)
    return _create_request(window, None, deadline, until, reasons, by, now)


@change
def request_time_for_evidence(
    *, claim_id: UUID, until: date, reasons: str, by: User, now: datetime
) -> ExtensionRequest:
    claim = claim_of(by, claim_id)
    require_signatory(by, claim.party_id)
    if claim.state == State.LODGED:
        claim.request_extension(at=now)
        claim.save()
    elif claim.state != State.EXTENSION_REQUESTED:
        raise Refused("You can ask for time for evidence only between lodging and referral.")
    deadline = evidence_due(claim) or london_date(now)
    return _create_request(Window.of(claim), claim, deadline, until, reasons, by, now)


def _create_request(
    window: Window,
    claim: Claim | None,
    deadline: date,
    until: date,
    reasons: str,
    by: User,
    now: datetime,
) -> ExtensionRequest:
    about = {name: getattr(window, name) for name in ("event", "party", "direction", "stage")}
    if pending := ExtensionRequest.objects.pending().filter(claim=claim, **about).first():
        if (pending.until, pending.reasons) == (until, reasons):
            return pending
        raise Refused(f"Your request of {format_date(pending.requested_at)} is still undecided.")
    if is_late(now, deadline):
        raise Refused(
            f"The time to ask ended with {format_date(deadline)}. The Claims Committee can still "
            "extend it unasked: write to the secretariat."
        )
    _require_after(deadline, until)
    if not reasons.strip():
        raise Refused("Give your exceptional reasons for needing more time.")
    request = ExtensionRequest.objects.create(
        claim=claim, until=until, reasons=reasons, signed_by=by, requested_at=now, **about
    )
    _announce(request, "extension_requested", by, now, until=until)
    facts = [("Asks for", f"{request}, until {format_date(until)}"), ("Reasons", reasons)]
    queue_receipt("Request for more time, form BSCP201/03", facts, window, claim, by=by, now=now)
    return request


@change
def decide_extension(
    *, request_id: UUID, until: date | None, reasons: str, by: User, now: datetime
) -> ExtensionRequest:
    """Grant a request for more time up to `until`, or refuse it if `until` is None."""
    request = ExtensionRequest.objects.pending().filter(pk=request_id).first()
    if request is None:
        raise Refused("That request for more time no longer awaits a decision.")
    request.decided_at, request.granted_until, request.decision_reasons = now, until, reasons
    request.save()
    if until and request.claim:
        _require_not_passed(until, now)
    elif until:
        terms = Extension(
            party=request.party,
            direction=request.direction,
            until=until,
            reasons=reasons,
            unasked=False,
            granted_at=now,
        )
        _extend(Window.of(request), terms)
    _announce(request, "extension_granted" if until else "extension_refused", by, now, until=until)
    if request.claim_id:
        end_spent_extension(claim_id=request.claim_id, now=now)
    return request


@change
def grant_extension(
    *,
    event_id: UUID,
    party_id: int | None,
    direction_id: UUID | None = None,
    stage: str = Stage.FINAL,
    until: date,
    reasons: str,
    by: User,
    now: datetime,
) -> Extension:
    """Extend a deadline without a request, even after it has passed (G3.3.1A(b)).

    A `party_id` or `direction_id` of None means all of them.
    """
    scope = {"event": event_id, "lead_party": party_id, "direction": direction_id}
    instructions = Instruction.objects.filter(**{name: pk for name, pk in scope.items() if pk})
    windows = [window for window in windows_under(instructions) if window.stage == stage]
    if not windows:
        raise Refused("No instruction or direction on record gives such a deadline to extend.")
    terms = Extension(
        party_id=party_id,
        direction_id=direction_id,
        until=until,
        reasons=reasons,
        unasked=True,
        granted_at=now,
    )
    extension = _extend(windows[0], terms)
    trail.record("extension.granted_unasked", subject=extension, by=by, at=now, until=until)
    deadlines = Deadlines()
    for window in windows:
        context = {"window": window, "day": deadlines.of(window)}
        mail_party(window.party.pk, "extended", key=f"{extension.pk}:{window.key}", context=context)
    return extension


@change
def finish_evidence(*, claim_id: UUID, by: User, now: datetime) -> Claim:
    """Record that the Party's evidence is complete, and send the claim on for review."""
    claim = claim_of(by, claim_id)
    if claim.state == State.EXTENSION_REQUESTED:
        claim.end_extension(at=now)
        claim.save()
        trail.record("claim.evidence_finished", subject=claim, by=by, at=now)
    return claim


@change
def end_spent_extension(*, claim_id: UUID, now: datetime) -> None:
    """Send a claim on for review if it has no extra time left and is asking for none."""
    claim = Claim.objects.get(pk=claim_id)
    has_time = has_time_for_evidence(claim, now) or claim.extension_requests.pending().exists()
    if claim.state == State.EXTENSION_REQUESTED and not has_time:
        claim.end_extension(at=now)
        claim.save()
        trail.record("claim.extension_ended", subject=claim, by=None, at=now)


def _extend(window: Window, extension: Extension) -> Extension:
    """Check and save the extension. `window` is any one of the windows that it covers."""
    standard = Deadlines().standard(window)
    if standard is None:
        raise Refused(_NO_DEADLINE)
    _require_after(standard, extension.until)
    _require_not_passed(extension.until, extension.granted_at)
    extension.event, extension.stage = window.event, window.stage
    extension.save()
    return extension


def _require_after(deadline: date, until: date) -> None:
    if until <= deadline:
        raise Refused(f"The new date must be after {format_date(deadline)}.")


def _require_not_passed(until: date, now: datetime) -> None:
    if is_late(now, until):
        raise Refused(f"{format_date(until)} has already passed.")


def _announce(
    request: ExtensionRequest, what: str, by: User, now: datetime, **details: object
) -> None:
    trail.record(f"claim.{what}", subject=request.claim or request, by=by, at=now, **details)
    context = {"request": request, "window": Window.of(request)}
    template = "extension_decided" if request.decided_at else "extension_requested"
    mail_party(request.party_id, template, key=str(request.pk), context=context)
