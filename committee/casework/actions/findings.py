"""Findings on a claim (COMMITTEE-5). Whoever drafts them, only a vote adopts them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from uuid import UUID

from claims.actions.lifecycle import require_state
from claims.models import Claim, State
from claims.rules.checks import Check
from claims.schedules.actions.storage import store_schedule
from claims.schedules.queries.stored_lines import read_lines
from claims.schedules.rules.lines import Line
from committee.casework.actions.assessments import assessment_of, recalculate, start_assessment
from committee.casework.actions.desk import note_checks
from committee.casework.actions.resolving import record_resolved
from committee.casework.models import Adjustment, Assessment
from committee.casework.queries.access import (
    DELIBERATORS,
    case_for,
    cases_for,
    require_edit_permission,
)
from committee.casework.queries.allowed_figures import (
    lacking_places,
    lines_as_metered,
    lines_revised,
    uninstructed_places,
)
from committee.casework.queries.checks import checks_for_reader
from committee.casework.queries.facts import facts_of
from committee.casework.queries.figures import EVERYTHING, subjects_of
from committee.casework.rules.adjustments import SAVINGS, VOLUME, Verdict
from committee.casework.rules.facts import PARTS_BEHIND_A_FINDING, Digests, Facts
from committee.casework.rules.resolutions import can_be_resolved, still_stands
from committee.casework.rules.review import checks_from
from p232site.accounts.models import Role, User
from p232site.audit.actions import trail
from p232site.core.amounts import ZERO, round_money
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod
from p232site.market.models import BMUnit

# This is more than Great Britain uses in a year, yet its value in pounds fits a money column.
LARGEST_TOTAL_MWH = 1_000_000_000


@change
def add_adjustment(
    *,
    claim_id: UUID,
    verdict: Verdict,
    subject: str,
    reason: str,
    total: Decimal | None = None,
    bm_unit: BMUnit | None = None,
    first: SettlementPeriod | None = None,
    last: SettlementPeriod | None = None,
    by: User,
    now: datetime,
) -> Adjustment:
    """Allow, adjust or refuse `subject`. `total` is its new sum over the unit and periods named."""
    assessment = editable_assessment(by, claim_id, now)
    adjustment = draft_adjustment(assessment.claim, verdict, subject, total, bm_unit, first, last)
    adjustment.reason = reason
    return append_finding(assessment, adjustment, by, now)


def draft_adjustment(
    claim: Claim,
    verdict: Verdict,
    subject: str,
    total: Decimal | None = None,
    bm_unit: BMUnit | None = None,
    first: SettlementPeriod | None = None,
    last: SettlementPeriod | None = None,
) -> Adjustment:
    """Check a finding's terms, and return it unsaved, to store or to try with `effect_of`."""
    if verdict not in (Verdict.ALLOW, Verdict.ADJUST, Verdict.REFUSE):
        raise Refused("Choose whether to allow, adjust or refuse it.")
    if subject not in subjects_of(claim):
        raise Refused(f"This claim has no heading called “{subject}”.")
    if first and last and last < first:
        raise Refused(f"The last period, {last}, comes before the first, {first}.")
    if (bm_unit or first or last) and not claim.is_black_start:
        raise Refused("A Fuel Security claim is assessed by heading, not by unit or period.")
    check_total(verdict, subject, total)
    return Adjustment(
        verdict=verdict,
        subject=subject,
        bm_unit=bm_unit,
        starts_at=first.start if first else None,
        ends_at=last.end if last else None,
        total=total,
    )


@change
def lift_finding(
    *, claim_id: UUID, adjustment_id: UUID, reason: str, by: User, now: datetime
) -> Adjustment:
    """Set aside a finding on an earlier claim, for this one and those after it (COMMITTEE-7)."""
    assessment = editable_assessment(by, claim_id, now)
    if str(adjustment_id) not in [step["key"] for step in assessment.workings.get("carried", ())]:
        raise Refused("That finding no longer bears on this claim.")
    lifted = Adjustment.objects.get(pk=adjustment_id)
    lifting = Adjustment(verdict=Verdict.LIFT, subject=lifted.subject, lifts=lifted, reason=reason)
    return append_finding(assessment, lifting, by, now)


@change
def find_nothing_in_lacking_periods(
    *, claim_id: UUID, reason: str, by: User, now: datetime
) -> Adjustment:
    """Record zero cost and volume for each instructed period the claim omits (COMMITTEE-8)."""
    assessment = editable_assessment(by, claim_id, now)
    if not (lacking := lacking_places(assessment)):
        raise Refused("The claim lacks no instructed period.")
    lines = [Line(*place) for place in lacking]
    return revise_schedule(claim_id=claim_id, lines=lines, reason=reason, by=by, now=now)


@change
def find_volumes_as_metered(*, claim_id: UUID, reason: str, by: User, now: datetime) -> Adjustment:
    """Set each volume to what Elexon's data shows today, leaving the costs alone (VOLUME-3)."""
    assessment = editable_assessment(by, claim_id, now)
    if not (lines := lines_as_metered(assessment)):
        raise Refused("Every volume for which Elexon’s data is loaded agrees with it already.")
    claim = assessment.claim
    revised = store_schedule(event=claim.event, party=claim.party, lines=lines)
    adjustment = Adjustment(verdict=Verdict.REVISE, subject=VOLUME, revised=revised, reason=reason)
    return append_finding(assessment, adjustment, by, now)


@change
def revise_schedule(
    *, claim_id: UUID, lines: Sequence[Line], reason: str, by: User, now: datetime
) -> Adjustment:
    """Replace the allowed lines for the same units and periods as `lines`, and keep the rest."""
    assessment = editable_assessment(by, claim_id, now)
    claim = assessment.claim
    schedule = assessment.schedule or claim.schedule
    if schedule is None:
        raise Refused("A Fuel Security claim has no schedule. Adjust its headings instead.")
    changed = lines_revised(read_lines(schedule), lines)
    revised = store_schedule(event=claim.event, party=claim.party, lines=changed)
    adjustment = Adjustment(
        verdict=Verdict.REVISE, subject=EVERYTHING, revised=revised, reason=reason
    )
    return append_finding(assessment, adjustment, by, now)


@change
def remove_adjustment(*, claim_id: UUID, adjustment_id: UUID, by: User, now: datetime) -> None:
    assessment = editable_assessment(by, claim_id, now)
    adjustment = assessment.adjustments.filter(pk=adjustment_id).first()
    if adjustment is None:
        raise Refused("This finding has already been removed.")
    secretariat = User.objects.with_role(Role.SECRETARIAT)
    if secretariat.contains(by) and adjustment.made_by.appointments.voting().exists():
        raise Refused(f"{adjustment.made_by} made this finding, so only a member can remove it.")
    _record("claim.adjustment_removed", adjustment, by, now)
    # Another finding on the same figures may keep its warnings cured. If not, they come back.
    if (
        heir := assessment.adjustments.filter(subject=adjustment.subject)
        .exclude(pk=adjustment.pk)
        .last()
    ):
        adjustment.cures.update(finding=heir)
    adjustment.delete()
    if adjustment.revised:
        adjustment.revised.delete()
    recalculate(assessment)
    note_checks(assessment.claim, checks_from(facts_of(assessment)), now)


def check_total(verdict: Verdict, subject: str, total: Decimal | None) -> None:
    if verdict != Verdict.ADJUST:
        if total is not None:
            raise Refused("A new total goes only with “Adjust”. Clear it, or choose to adjust.")
    elif subject == EVERYTHING:
        raise Refused("Pounds and MWh cannot share a total. Adjust the costs, then the volume.")
    elif total is None:
        raise Refused("Enter the total that the committee allows.")
    elif subject == SAVINGS and total < 0:
        raise Refused("Enter savings as a positive amount. They are taken off the costs.")
    elif subject == VOLUME and abs(total) > LARGEST_TOTAL_MWH:
        raise Refused(f"Check the volume: it is more than {LARGEST_TOTAL_MWH:,} MWh.")
    elif subject != VOLUME and total != round_money(total):
        raise Refused("Enter the total in pounds and pence, with no more than 2 decimal places.")


def editable_assessment(by: User, claim_id: UUID, now: datetime) -> Assessment:
    """Return the up-to-date assessment of a claim under review, if this person may edit it."""
    claim = case_for(by, claim_id, *DELIBERATORS)
    require_edit_permission(by, claim, now)
    require_state(claim, State.UNDER_REVIEW, "assessed")
    start_assessment(str(claim.pk))
    return assessment_of(claim)


def append_finding(
    assessment: Assessment,
    adjustment: Adjustment,
    by: User,
    now: datetime,
    before: Facts | None = None,
) -> Adjustment:
    """Store a finding after the others, with the facts it was made on and the warnings it cures.

    `before` saves loading the claim's facts, if the caller has them.
    """
    adjustment.reason = adjustment.reason.strip()
    if not adjustment.reason:
        raise Refused("Give the reason. The Lead Party will read it in the notice.")
    last = assessment.adjustments.order_by("position").last()
    if last and _content_of(last) == _content_of(adjustment):  # A double click repeats it.
        return last
    before = before or facts_of(assessment)
    warnings = filter(can_be_resolved, _every_check(assessment, before, by))
    adjustment.assessment, adjustment.made_by, adjustment.made_at = assessment, by, now
    adjustment.position = assessment.adjustments.count() + 1
    if assessment.costs and adjustment.verdict in (Verdict.ADJUST, Verdict.REFUSE):
        figures = subjects_of(assessment.claim)[adjustment.subject].figures
        adjustment.figure_before = sum((Decimal(assessment.costs[name]) for name in figures), ZERO)
    if adjustment.total is not None:
        places = uninstructed_places(assessment.claim, adjustment)
        adjustment.left_out = [[unit, str(day), number] for unit, day, number in places]
    adjustment.save()
    recalculate(assessment)
    adjustment.refresh_from_db()
    after = facts_of(assessment)
    adjustment.facts_seen = facts_behind(adjustment, assessment, after.digests)
    adjustment.save(update_fields=["facts_seen"])
    left = _every_check(assessment, after, by)
    cured = [warning for warning in warnings if not still_stands(warning, left)]
    record_resolved(assessment.claim, cured, before, finding=adjustment, by=by, now=now)
    note_checks(assessment.claim, checks_from(after), now)
    _record("claim.adjusted", adjustment, by, now)
    return adjustment


def _every_check(assessment: Assessment, facts: Facts, reader: User) -> list[Check]:
    """Return the checks that the reader sees, and those that have been accepted."""
    claim, bare = assessment.claim, replace(facts, resolutions=())
    return checks_for_reader([claim], {claim.pk: bare}, cases_for(reader))[claim.pk]


def facts_behind(adjustment: Adjustment, assessment: Assessment, seen: Digests) -> dict[str, str]:
    """Return the digests for a finding to keep, given those of all the facts (COMMITTEE-12)."""
    acted_on = assessment.workings["acted_on"].get(str(adjustment.pk), "")
    return {part: seen.get(part, "") for part in PARTS_BEHIND_A_FINDING} | {"acted_on": acted_on}


def _content_of(adjustment: Adjustment) -> list[object]:
    names = "verdict subject bm_unit_id starts_at ends_at total revised_id lifts_id question reason"
    return [getattr(adjustment, name) for name in names.split()]


def _record(action: str, adjustment: Adjustment, by: User, now: datetime) -> None:
    trail.record(
        action,
        subject=adjustment.assessment.claim,
        by=by,
        at=now,
        verdict=adjustment.verdict,
        heading=adjustment.subject,
        cost_change=adjustment.cost_change,
        volume_change=adjustment.volume_change,
        reason=adjustment.reason,
    )
