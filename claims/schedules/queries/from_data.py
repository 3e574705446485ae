"""The lines that Elexon's volumes and a Party's rates would give (VOLUME-3)."""

from datetime import timedelta
from functools import cache

from claims.schedules.models import Schedule
from claims.schedules.queries.coverage import periods_to_cover
from claims.schedules.queries.stored_lines import read_lines
from claims.schedules.rules.lines import LARGEST_COST, Line
from claims.schedules.rules.rates import Method
from p232site.core.errors import Refused
from p232site.core.periods import SettlementPeriod
from pricing.reference.queries.volumes import published_volumes
from pricing.rules.volumes import Published, run_order

_NO_DATA = Published()


def lines_from_data(schedule: Schedule, method: Method) -> tuple[list[Line], list[str]]:
    """Return the lines that `method` fills in, and the Settlement Runs their volumes came from.

    A period with no data keeps any volume that it has, and otherwise stays to be filled in.
    """
    instructed = periods_to_cover(schedule.event, schedule.party_id)
    instructed = {code: found for code, found in instructed.items() if method.bm_unit in ("", code)}
    days = [found[end].day for found in instructed.values() for end in (0, -1)]
    published = published_volumes(instructed, min(days) - timedelta(1), max(days)) if days else {}
    lines, runs = {line.place: line for line in read_lines(schedule)}, set[str]()
    before = cache(lambda period: period.shifted(-1))

    def is_exporting(code: str, period: SettlementPeriod) -> bool:
        metered, line = published.get((code, *period), _NO_DATA).metered, lines.get((code, *period))
        return (line.volume_mwh if metered is None and line else metered or 0) > 0

    worked = []
    for code, period in ((code, period) for code, found in instructed.items() for period in found):
        data, line = published.get((code, *period), _NO_DATA), lines.get((code, *period))
        if method.baseline and (volume := data.suggested(method.baseline)) is not None:
            line = (line or Line(code, *period))._replace(volume_mwh=volume)
            runs.add(data.run)
        if line:
            now, earlier = is_exporting(code, period), is_exporting(code, before(period))
            worked.append(method.costed(line, exporting=now, was_exporting=earlier))
    _require_usable(worked, has_data=bool(runs) or not method.baseline)
    return worked, sorted(runs - {""}, key=run_order)


def _require_usable(lines: list[Line], *, has_data: bool) -> None:
    if not has_data:
        raise Refused(
            "The secretariat has not loaded those volumes for your instructed periods. Elexon "
            "publishes metered volumes five days after the day. Ask for them, or enter your own."
        )
    if not lines:
        raise Refused("There are no volumes yet for the rates to apply to.")
    if max(line.fuel for line in lines) > LARGEST_COST:
        raise Refused(f"That rate makes one period’s fuel more than £{LARGEST_COST:,}. Check it.")
