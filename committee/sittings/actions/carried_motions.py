"""What carrying each kind of motion does."""

from datetime import datetime

from django.db import transaction

from claims.actions.appeals import refuse_appeal
from claims.actions.extensions import decide_extension, grant_extension
from claims.actions.lifecycle import reopen_claim, require_state
from claims.models import State
from committee.decisions.actions.deciding import determine_claim, rule_claim_invalid
from committee.decisions.actions.proposals import proposal_for
from committee.members.queries import committee_for
from committee.sittings.models import Item, Motion
from p232site.accounts.models import User
from p232site.core.errors import Refused

Kind = Motion.Kind


def obstacles_to(motion: Motion, by: User, now: datetime) -> tuple[str, ...]:
    """Return the reasons why the motion could not take effect now. Changes nothing."""
    try:
        if motion.kind == Kind.DETERMINE:
            _check_determination(motion)  # A dry run would copy the whole schedule.
        else:
            with transaction.atomic():
                carry_out(motion, by, now)
                transaction.set_rollback(True)
    except Refused as refusal:
        return refusal.problems
    return ()


def obstacles_since_put(motion: Motion, by: User, now: datetime) -> tuple[str, ...]:
    """Recheck an open motion on a claim or request. A deadline extension is too slow to recheck."""
    return obstacles_to(motion, by, now) if motion.about else ()


def carry_out(motion: Motion, by: User, now: datetime) -> None:
    _check_powers(motion)
    claim, name = motion.claim, motion.item.sitting.committee.name
    match motion.kind:
        case Kind.DETERMINE if claim:
            determine_claim(
                claim_id=claim.pk,
                fingerprint=motion.fingerprint,
                committee_name=name,
                by=by,
                now=now,
            )
        case Kind.RULE_INVALID if claim:
            rule_claim_invalid(
                claim_id=claim.pk, reasons=motion.reasons, committee_name=name, by=by, now=now
            )
        case Kind.EXTEND | Kind.REFUSE_TIME if motion.request:
            decide_extension(
                request_id=motion.request.pk,
                until=motion.until,
                reasons=motion.reasons,
                by=by,
                now=now,
            )
        case Kind.EXTEND if motion.until:
            grant_extension(
                event_id=motion.item.event_id,
                party_id=motion.item.party_id,
                direction_id=motion.direction_id,
                stage=motion.stage,
                until=motion.until,
                reasons=motion.reasons,
                by=by,
                now=now,
            )
        case Kind.REFUSE_APPEAL if claim:
            if not (appeal := claim.appeals.pending().first()):
                raise Refused(f"No appeal on {claim} awaits a decision.")
            refuse_appeal(appeal_id=appeal.pk, reasons=motion.reasons, by=by, now=now)
        case Kind.REOPEN if claim:
            reopen_claim(claim_id=claim.pk, by=by, now=now)
        case Kind.DEFER:
            Item.objects.filter(pk=motion.item_id).update(deferred=True)


def _check_powers(motion: Motion) -> None:
    committee = motion.item.sitting.committee
    if motion.kind != Kind.DEFER and not committee.decides:
        raise Refused("A sub-committee advises. Only its committee can decide this.")
    if motion.claim and committee_for(motion.claim) != committee:
        raise Refused(f"{motion.claim} is no longer before this committee.")


def _check_determination(motion: Motion) -> None:
    _check_powers(motion)
    if claim := motion.claim:
        require_state(claim, State.UNDER_REVIEW, "determined")
        proposal = proposal_for(claim)
        if proposal.fingerprint != motion.fingerprint:
            raise Refused(f"The assessment of {claim} has changed since the motion was put.")
        if proposal.obstacles:
            raise Refused(*proposal.obstacles)
