"""Each form /02 states the whole cost to date, so a series cannot run backwards (CLAIM-11)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from claims.rules.checks import Check
from p232site.core.amounts import ZERO, format_money


class Cost(NamedTuple):
    anticipation: Decimal = ZERO
    security_period: Decimal = ZERO


# A claim's costs, keyed by the label of their heading.
Costs = Mapping[str, Cost]
STRETCHES = ("in anticipation", "in the Security Period")


class Correction(NamedTuple):
    figure: str
    before: Decimal
    now: Decimal


@dataclass(frozen=True)
class Restatement:
    """A form /02's costs, beside those of the last standing claim in its series (CLAIM-11)."""

    costs: Costs
    earlier: str | None = None  # that claim's reference
    earlier_costs: Costs = field(default_factory=dict)
    is_anticipation: bool = False
    correction_reason: str = ""


def checks_on_costs(figures: Restatement) -> list[Check]:
    """Return the checks on a /02's costs, which the Lead Party and the committee both see."""
    before, now, earlier = figures.earlier_costs, figures.costs, figures.earlier
    if figures.is_anticipation and (
        moved := list(security_period_moved(before, now, earlier=earlier))
    ):
        return moved
    if earlier is None:
        return []
    reason = figures.correction_reason
    return list(lower_figures(before, now, earlier=earlier, reason=reason))


def corrections(before: Costs, now: Costs) -> list[Correction]:
    """Return each figure that is lower than on the earlier claim."""
    return [
        Correction(f"{heading} {stretch}", was, figure)
        for heading in {**before, **now}
        for stretch, was, figure in zip(
            STRETCHES, before.get(heading, Cost()), now.get(heading, Cost()), strict=True
        )
        if figure < was
    ]


def lower_figures(before: Costs, now: Costs, *, earlier: str, reason: str) -> Iterator[Check]:
    if not (lowered := corrections(before, now)):
        return
    figures = "; ".join(
        f"{each.figure} is {format_money(each.now)}, against {format_money(each.before)}"
        for each in lowered
    )
    why = (
        f"The Lead Party’s reason: {reason}"
        if reason
        else "A claim states the whole cost to date, not just what is new. A lower figure is a "
        "correction, and needs a reason."
    )
    yield Check(
        "Lower than was stated before",
        f"{figures} on {earlier}. {why}",
        at_stake=sum((each.before - each.now for each in lowered), ZERO),
        blocks=not reason,
    )


def security_period_moved(before: Costs, now: Costs, *, earlier: str | None) -> Iterator[Check]:
    """Block an anticipation claim that changes the Security Period costs stated before."""
    for heading in {**before, **now}:
        was, figure = (costs.get(heading, Cost()).security_period for costs in (before, now))
        if figure != was:
            stated = f"{earlier} states {format_money(was)}" if earlier else "no other claim does"
            yield Check(
                "Costs of the Security Period",
                f"This anticipation claim states {format_money(figure)} for {heading.lower()} in "
                f"the Security Period, and {stated}. It must carry those costs unchanged: new "
                "ones belong on an interim or final claim.",
                at_stake=abs(figure - was),
                blocks=True,
            )


def out_of_turn(undecided: str | None = None, appealed: str | None = None) -> str:
    """Say why a /02 must wait to be determined, if an earlier one is undecided or appealed."""
    if undecided:
        return f"{undecided} was lodged earlier for this direction, and must be decided first."
    if appealed:
        return (
            f"The appeal on {appealed} must be heard first. It could not be granted once this "
            "claim is determined."
        )
    return ""
