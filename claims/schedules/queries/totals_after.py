"""What a schedule would add up to with some of its lines changed."""

from collections.abc import Sequence
from operator import attrgetter

from claims.schedules.models import Schedule
from claims.schedules.queries.imbalance_cashflow import Settlement
from claims.schedules.queries.stored_lines import read_valued_lines
from claims.schedules.queries.volume_value import Valuation
from claims.schedules.rules.lines import FIGURES, Line
from p232site.core.amounts import ZERO


def totals_after(schedule: Schedule, lines: Sequence[Line]) -> Schedule:
    """Return an unsaved schedule that holds only the totals as they would be with `lines`."""
    places = {line.place for line in lines} if schedule.line_count else set()
    old = [each for each in read_valued_lines(schedule) if each.line.place in places]
    settlement = Settlement.in_force(schedule) if schedule.for_committee else None
    _, values = Valuation(schedule.event, settlement).value(lines)
    after = Schedule(
        volume_value=schedule.volume_value + sum(values) - sum(each.volume_value for each in old)
    )
    for name in FIGURES:
        figure = attrgetter(name)
        change = sum(map(figure, lines), ZERO) - sum(figure(each.line) for each in old)
        setattr(after, name, getattr(schedule, name) + change)
    return after
