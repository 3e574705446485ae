"""A claim that came on paper: copied by one person, checked by another, and lodged as received."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import transaction
from django.shortcuts import get_object_or_404

from claims.actions.drafts import entitled_window, new_draft
from claims.actions.lodging import enter_claim
from claims.models import Claim, ExceptionalCost
from claims.queries.claim_windows import Stage, Window
from claims.queries.deadlines import claim_deadline
from claims.queries.exceptional_costs import period_problems, whole_cost
from claims.queries.series import others_in_series
from claims.queries.signed_content import content_of, digest_of
from claims.schedules.actions.storage import replace_lines
from claims.schedules.rules.lines import Line
from claims.schedules.rules.packing import FORMAT_1, LATER_HEADINGS
from committee.outreach.actions.contacts import event_for
from committee.outreach.models import PaperClaim
from committee.outreach.queries import papers_open_to
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.amounts import format_money
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.core.london import format_date, format_moment
from p232site.jobs.actions.mail import queue_mail
from pricing.rules.deadlines import is_late

_CELLS = ("bm_unit", *FORMAT_1)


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
        _draft_from(paper)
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
    claim = _draft_from(paper)
    certification = f"{paper.signatory} signed this claim on paper. Its scan is in the evidence."
    content = content_of(claim) | {"certification": [certification], "warnings": []}
    claim.signature, claim.signed_on_paper_by = digest_of(content), paper.signatory
    claim.lodge(by=None, at=paper.received_at)
    enter_claim(claim, content, by=by, now=now)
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


def _draft_from(paper: PaperClaim) -> Claim:
    """Create the draft, refusing a late or duplicate claim. The committee judges completeness."""
    window = entitled_window(paper.event_id, paper.party_id, paper.direction_id)
    claim = new_draft(window, paper.recorded_by, paper.received_at)
    claim.statement, claim.stage = paper.statement, paper.stage
    claim.costs_to = paper.costs_to if paper.stage == Stage.INTERIM else None
    claim.method = ["Figures were copied from the paper form by the secretariat."]
    claim.save()
    if claim.schedule:
        replace_lines(claim.schedule, map(_parse_line, paper.lines))
    else:
        for heading in ExceptionalCost.Heading.values:
            before, during = map(Decimal, paper.costs.get(heading, "00"))
            claim.costs.create(heading=heading, anticipation=before, security_period=during)
    copied = claim.schedule.avoidable_cost if claim.schedule else whole_cost(claim)
    if copied != paper.total:
        raise Refused(
            f"The figures come to {format_money(copied)}, but the total given is "
            f"{format_money(paper.total)}. Check both against the paper."
        )
    _require_in_time(claim, paper.received_at)
    claim.evidence.create(
        file=paper.scan,
        description="The claim as it came on paper",
        added_by=paper.recorded_by,
        added_at=paper.received_at,
    )
    return claim


def _parse_line(stored: list[str]) -> Line:
    cells: dict[str, Any] = dict(zip(_CELLS, stored, strict=False))
    cells |= dict(cell.split("=") for cell in stored[len(_CELLS) :])
    unit, day, period = (cells.pop(name) for name in ("bm_unit", "day", "period"))
    figures = {name: cell and Decimal(cell) for name, cell in cells.items()}
    return Line(unit, date.fromisoformat(day), int(period), **figures)


def _require_in_time(claim: Claim, received_at: datetime) -> None:
    stage = Stage.FINAL if claim.stage == Stage.INTERIM else claim.stage
    if live := others_in_series(claim).live().filter(stage=stage).first():
        raise Refused(f"{live} is already lodged for this, and a Party has one live claim for it.")
    if not claim.is_black_start and (problems := period_problems(claim, received_at)):
        raise Refused(*problems)
    if claim.stage == Stage.INTERIM:
        return
    deadline = claim_deadline(claim)
    if deadline is None or not Window.of(claim).has_opened(received_at):
        raise Refused(f"Claims had not opened on {format_moment(received_at)}.")
    if is_late(received_at, deadline):
        raise Refused(
            f"It came after its deadline, the end of {format_date(deadline)}. It can be recorded "
            "if the Claims Committee extends the time."
        )
