"""The words that members vote on. They are fixed when the motion is put."""

from claims.models import Claim
from claims.queries.claim_windows import Window
from committee.casework.rules.findings import Findings
from committee.decisions.actions.proposals import proposal_for
from committee.sittings.models import Motion
from p232site.core.amounts import format_money
from p232site.core.errors import Refused
from p232site.core.london import format_date

Kind = Motion.Kind


def set_wording(motion: Motion) -> None:
    claim, request = motion.claim, motion.request
    who = motion.item.party.name if motion.item.party else "all Parties"
    match motion.kind:
        case Kind.DETERMINE if claim:
            proposal = proposal_for(claim)
            motion.reasons, motion.fingerprint = "\n\n".join(proposal.reasons), proposal.fingerprint
            motion.award, motion.facts_seen = proposal.award, dict(proposal.facts_seen)
            words = f"{claim} be determined, with {_award(proposal.findings)}"
        case Kind.RULE_INVALID if claim:
            words = f"{claim} be ruled invalid"
        case Kind.EXTEND if motion.until:
            words = f"{who} be given until {format_date(motion.until)} {_time_purpose(motion)}"
        case Kind.REFUSE_TIME if request:
            words = f"{who} be refused more time {_time_purpose(motion)}"
        case Kind.REOPEN if claim:
            words = f"{claim} be reopened"
        case Kind.REFUSE_APPEAL if claim:
            words = f"the appeal on {claim} be refused"
        case Kind.DEFER:
            words = "the rest of this item be deferred to a later session"
        case _:
            raise Refused("Say what the motion is about.")
    motion.wording = f"That {words}."


def _award(findings: Findings) -> str:
    words = f"an award of {format_money(findings.award)}"
    if findings.recover_excess:
        taken, earlier = format_money(findings.excess), format_money(findings.earlier_awards)
        words = f"no award and the recovery of {taken} of the {earlier} awarded earlier,"
    elif findings.earlier_awards:
        words += f", on top of earlier awards of {format_money(findings.earlier_awards)},"
    words += f" against {format_money(findings.claimed)} claimed"
    if (excess := findings.allowed - findings.claimed) > 0:
        words += f", allowing {format_money(excess)} more than was claimed"
    return words


def _time_purpose(motion: Motion) -> str:
    if request := motion.request:
        if request.claim:
            return f"to give evidence on {request.claim}"
        return f"to lodge its {Window.of(request)}"
    event = motion.item.event
    if event.is_black_start:
        return f"to claim for {event}"
    under = f"direction {motion.direction}" if motion.direction else f"any direction in {event}"
    return f"to lodge {Claim.Stage(motion.stage).label.lower()} claims under {under}"
