"""The parts of a draft that only form /02 has."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from uuid import UUID

from claims.actions.drafts import claim_of, edit_draft
from claims.models import Claim, Evidence, ExceptionalCost, Generator
from claims.queries.claim_windows import Stage
from claims.queries.series import claim_restated_by
from p232site.accounts.models import User
from p232site.audit.actions import trail
from p232site.core.amounts import ZERO
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.files.models import StoredFile

Heading = ExceptionalCost.Heading


@change
def save_period(
    *,
    claim_id: UUID,
    stage: str,
    costs_to: date | None = None,
    revision: int | None = None,
    by: User,
    now: datetime,
) -> Claim:
    """Save the claim's stage and, for an interim claim, the day that it runs to."""
    claim = _edit(claim_id, "period", revision, by, now)
    if stage not in Stage.values:
        raise Refused(f"The stage must be one of: {', '.join(Stage.values)}.")
    claim.stage, claim.costs_to = stage, costs_to if stage == Stage.INTERIM else None
    claim.save()
    _carry_security_period(claim)
    return claim


@change
def save_costs(
    *,
    claim_id: UUID,
    costs: Mapping[str, tuple[Decimal, Decimal]],
    correction_reason: str = "",
    revision: int | None = None,
    by: User,
    now: datetime,
) -> Claim:
    """Replace the costs. Each heading has two: in anticipation, and in the Security Period.

    The claim cannot be signed without a `correction_reason` if any is lower than on the last claim.
    """
    claim = _edit(claim_id, "costs", revision, by, now)
    replace_costs(claim, costs, correction_reason)
    return claim


def replace_costs(
    claim: Claim, costs: Mapping[str, tuple[Decimal, Decimal]], correction_reason: str
) -> None:
    """Write a draft's costs, typed or copied from paper. Call it inside a change."""
    if unknown := sorted(costs.keys() - set(Heading.values)):
        raise Refused(f"“{unknown[0]}” is not one of the headings: {', '.join(Heading.values)}.")
    claim.costs.all().delete()
    for heading in Heading.values:
        before, during = costs.get(heading, (ZERO, ZERO))
        claim.costs.create(heading=heading, anticipation=before, security_period=during)
    _carry_security_period(claim)
    claim.correction_reason = correction_reason.strip()
    claim.save()


@change
def add_directors_statement(
    *,
    claim_id: UUID,
    file: StoredFile | None,
    director: str,
    amount: Decimal,
    revision: int | None = None,
    by: User,
    now: datetime,
) -> Claim:
    """Enclose the first Generator's statement, in place of any earlier one. None keeps the file."""
    first = claim_of(by, claim_id).generators.first() or Generator()
    generator = save_generator(
        claim_id=claim_id,
        name=first.name,
        bm_units=first.bm_units,
        first_day=first.first_day,
        last_day=first.last_day,
        director=director,
        amount=amount,
        file=file,
        revision=revision,
        by=by,
        now=now,
    )
    if generator.statement is None:
        raise Refused("Choose the file that holds the signed statement.")
    return generator.claim


@change
def save_generator(
    *,
    claim_id: UUID,
    place: int = 1,
    name: str = "",
    bm_units: Sequence[str] = (),
    first_day: date | None = None,
    last_day: date | None = None,
    director: str,
    amount: Decimal,
    file: StoredFile | None = None,
    revision: int | None = None,
    by: User,
    now: datetime,
) -> Generator:
    """Save the Generator at `place` (from 1), or add one. Its statement (G5.4.1) can come later.

    Its days are the claim's unless given. Changing the amount without a new `file` keeps the old
    statement, and the claim cannot be lodged until one is enclosed for that amount (CLAIM-12).
    """
    claim = _edit(claim_id, "directors_statement", revision, by, now)
    generator = next(iter(claim.generators.all()[place - 1 : place]), Generator(claim=claim))
    generator.name, generator.bm_units = name.strip(), sorted(bm_units)
    generator.first_day, generator.last_day = first_day, last_day
    generator.director, generator.amount = director, amount
    if file:
        generator.signed_for = amount
        claim.amounts_enclosed[file.sha256] = f"{amount:.2f}"
        if generator.statement:
            generator.statement.delete()
        generator.statement = claim.evidence.create(
            kind=Evidence.Kind.DIRECTORS_STATEMENT, file=file, added_by=by, added_at=now
        )
        trail.record("claim.evidence_added", subject=claim, by=by, at=now, sha256=file.sha256)
    if generator.statement:
        generator.statement.description = f"Director’s statement, signed by {director}"
        generator.statement.save()
    generator.save()
    sum_up_generators(claim)
    return generator


@change
def remove_generator(
    *, claim_id: UUID, place: int, revision: int | None = None, by: User, now: datetime
) -> None:
    claim = _edit(claim_id, "directors_statement", revision, by, now)
    for generator in claim.generators.all()[place - 1 : place]:
        if generator.statement:
            generator.statement.delete()
        generator.delete()
    sum_up_generators(claim)


def sum_up_generators(claim: Claim) -> None:
    generators = list(claim.generators.all())
    claim.director = ", ".join(each.director for each in generators)[:200]
    claim.director_amount = sum((each.amount for each in generators), ZERO) if generators else None
    claim.save()


def _carry_security_period(claim: Claim) -> None:
    """Copy in the Security Period costs that an anticipation claim lacks (CLAIM-11)."""
    earlier = claim_restated_by(claim) if claim.stage == Stage.ANTICIPATION else None
    for cost in earlier.costs.all() if earlier else ():
        left_empty = claim.costs.filter(heading=cost.heading, security_period=ZERO)
        left_empty.update(security_period=cost.security_period)


def _edit(claim_id: UUID, part: str, revision: int | None, by: User, now: datetime) -> Claim:
    claim = edit_draft(claim_id=claim_id, by=by, now=now, part=part, revision=revision)
    if claim.is_black_start:
        raise Refused(f"{claim} is a Black Start claim, and this is part of form BSCP201/02.")
    trail.record(f"claim.{part}_saved", subject=claim, by=by, at=now)
    return claim
