"""A claim that came on paper: copied by one person, checked by another, and lodged as received."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import transaction
from django.shortcuts import get_object_or_404

from claims.actions.drafts import entitled_window, new_draft
from claims.actions.fuel_security import replace_costs, sum_up_generators
from claims.actions.lodging import enter_claim
from claims.actions.prefill import copy_evidence
from claims.models import Claim
from claims.queries.amending import why_not_amended
from claims.queries.checks import DIRECTORS_STATEMENT, SCHEDULE, STATEMENT, checks_on_draft
from claims.queries.claim_windows import Stage, Window
from claims.queries.series import claims_in
from claims.queries.signed_content import content_of, digest_of
from claims.rules.checks import Check
from claims.rules.restating import Cost
from claims.schedules.actions.storage import replace_lines
from claims.schedules.rules.lines import Line
from claims.schedules.rules.packing import FORMAT_1, LATER_HEADINGS
from committee.casework.actions.omissions import note_lacking
from committee.casework.models import Requirement
from committee.outreach.actions.contacts import event_for
from committee.outreach.models import PaperClaim
from committee.outreach.queries import papers_open_to
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.amounts import ZERO, format_money
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.jobs.actions.mail import queue_mail

_CELLS = ("bm_unit", *FORMAT_1)

# The item of REQ 2.10 that an omission falls under, by its topic. Any other counts as evidence.
_REQUIREMENTS = {
    STATEMENT: Requirement.STATEMENT,
    SCHEDULE: Requirement.CALCULATIONS,
    DIRECTORS_STATEMENT: Requirement.CERTIFICATION,
}


@change
def record_paper_claim(*, paper: PaperClaim, by: User, now: datetime) -> PaperClaim:
    """Save a paper claim for checking, after a dry run that shows any problem to its typist."""
    event_for(by, paper.event_id)
    if paper.received_at > now:
        raise Refused("The time of receipt cannot be in the future.")
    if not (paper.email or User.objects.acting_for(paper.party_id).exists()):
        raise Refused(f"{paper.party} has no account. Give an email address at which to tell it.")
    series = {"event": paper.event, "party": paper.party, "direction": paper.direction}
    if PaperClaim.objects.filter(**series, claim=None).exists():
        raise Refused(f"A paper claim from {paper.party} is waiting to be checked already.")
    paper.recorded_by, paper.recorded_at = by, now
    with transaction.atomic():
        _checked_draft(paper)
        transaction.set_rollback(True)
    paper.save()
    details = {"received_at": paper.received_at, "sha256": paper.scan.sha256}
    trail.record("claim.paper_recorded", subject=paper, by=by, at=now, **details)
    return paper


@change
def confirm_paper_claim(
    *, paper_id: UUID, total: Decimal, received_at: datetime, by: User, now: datetime
) -> Claim:
    """Lodge a paper claim if the checker's own reading of its total and time matches the record."""
    paper = _unchecked_paper(paper_id, by)
    if paper.recorded_by == by:
        raise Refused("You recorded this claim, so a colleague must check it.")
    differences = {
        "total": total != paper.total,
        "time of receipt": received_at != paper.received_at,
    }
    if differing := [name for name, differs in differences.items() if differs]:
        raise Refused(
            f"{paper.recorded_by} recorded another {' and '.join(differing)}. Read the scan "
            "again. If you are right, discard this record and have it made again."
        )
    claim, omissions = _checked_draft(paper)
    certification = f"{paper.signatory} signed this claim on paper. Its scan is in the evidence."
    # The signatory was shown no warnings, and so acknowledged none.
    content = content_of(claim, warnings=[]) | {"certification": [certification]}
    claim.signature = digest_of(content)
    claim.lodge(by=None, at=paper.received_at)
    enter_claim(claim, content, by=by, now=now)
    if omissions:
        _tell_committee(claim, omissions, by, now)
    paper.claim, paper.checked_by = claim, by
    paper.save()
    details = {"recorded_by": paper.recorded_by_id, "received_at": paper.received_at}
    trail.record("claim.paper_checked", subject=claim, by=by, at=now, **details)
    told: list[User | str] = [
        *User.objects.acting_for(paper.party_id),
        *filter(None, [paper.email]),
    ]
    queue_mail("outreach/paper_lodged", to=told, key=f"paper:{claim}", context={"claim": claim})
    return claim


@change
def discard_paper_claim(*, paper_id: UUID, by: User, now: datetime) -> None:
    paper = _unchecked_paper(paper_id, by)
    trail.record("claim.paper_discarded", subject=paper, by=by, at=now, party=paper.party.code)
    paper.delete()


def lines_as_text(lines: list[Line]) -> list[list[str | None]]:
    """Write lines for `PaperClaim.lines`: format 1's cells, then `name=cost` for later headings."""
    return [
        [None if (value := getattr(line, name)) is None else str(value) for name in _CELLS]
        + [f"{name}={getattr(line, name)}" for name in LATER_HEADINGS]
        for line in lines
    ]


def _unchecked_paper(paper_id: UUID, by: User) -> PaperClaim:
    require_role(by, Role.SECRETARIAT)
    paper = get_object_or_404(papers_open_to(by), pk=paper_id)
    if paper.claim:
        raise Refused(f"It has been checked already, and is lodged as {paper.claim}.")
    return paper


def _checked_draft(paper: PaperClaim) -> tuple[Claim, list[Check]]:
    """Create the draft and check it as at its receipt. Return it with what it merely lacks."""
    claim = _draft_from(paper)
    stopping = [check for check in checks_on_draft(claim, paper.received_at) if check.blocks]
    if problems := [check.sentence for check in stopping if not check.is_omission]:
        raise Refused(*problems)
    return claim, stopping


def _draft_from(paper: PaperClaim) -> Claim:
    window = entitled_window(paper.event_id, paper.party_id, paper.direction_id)
    claim = new_draft(window, paper.recorded_by, paper.received_at)
    claim.statement, claim.other_changes = paper.statement, paper.other_changes
    claim.on_behalf_of, claim.signed_on_paper_by = paper.on_behalf_of, paper.signatory
    if not claim.is_black_start:
        claim.stage = paper.stage
        claim.costs_to = paper.costs_to if paper.stage == Stage.INTERIM else None
    claim.amends = _claim_amended_by(paper, window)
    claim.method = ["Figures were copied from the paper form by the secretariat."]
    claim.save()
    _copy_figures(paper, claim)
    if claim.amends:
        copy_evidence(claim.amends.evidence.all(), claim)
    scan = claim.evidence.create(
        file=paper.scan,
        description="The claim as it came on paper",
        added_by=paper.recorded_by,
        added_at=paper.received_at,
    )
    if paper.director and paper.director_amount is not None:
        claim.generators.create(
            director=paper.director,
            amount=paper.director_amount,
            signed_for=paper.director_amount,
            statement=scan,
        )
        sum_up_generators(claim)
    return claim


def _claim_amended_by(paper: PaperClaim, window: Window) -> Claim | None:
    if paper.amends_id is None:
        return None
    before = claims_in(window).filter(lodged_at__lte=paper.received_at)
    if (amended := before.filter(pk=paper.amends_id).first()) is None:
        raise Refused(
            f"The claim that it amends must be one that {paper.party} had already lodged for "
            f"{window.subject} when the paper was received."
        )
    if reason := why_not_amended(amended, paper.received_at):
        raise Refused(reason)
    return amended


def _copy_figures(paper: PaperClaim, claim: Claim) -> None:
    """Copy the figures, and refuse them unless they come to the paper's own total."""
    if claim.schedule:
        copied = replace_lines(claim.schedule, map(line_from_text, paper.lines)).avoidable_cost
    else:
        costs = {name: Cost(*map(Decimal, both)) for name, both in paper.costs.items()}
        replace_costs(claim, costs, paper.correction_reason)
        copied = sum((sum(cost, ZERO) for cost in costs.values()), ZERO)
    if copied != paper.total:
        raise Refused(
            f"The figures come to {format_money(copied)}, but the total given is "
            f"{format_money(paper.total)}. Check both against the paper."
        )


def _tell_committee(claim: Claim, omissions: list[Check], by: User, now: datetime) -> None:
    lacking = [_REQUIREMENTS.get(check.topic, Requirement.EVIDENCE).value for check in omissions]
    asked = "\n".join(check.sentence for check in omissions)
    comment = f"It came on paper. On the screen, the Party would have been told:\n{asked}"
    note_lacking(claim, lacking, comment, by=by, at=now)
    trail.record("claim.checked", subject=claim, by=by, at=now, lacking=lacking, comment=comment)


def line_from_text(stored: list[str]) -> Line:
    cells: dict[str, Any] = dict(zip(_CELLS, stored, strict=False))
    cells |= dict(cell.split("=") for cell in stored[len(_CELLS) :])
    unit, day, period = (cells.pop(name) for name in ("bm_unit", "day", "period"))
    figures = {name: cell and Decimal(cell) for name, cell in cells.items()}
    return Line(unit, date.fromisoformat(day), int(period), **figures)
