"""Schedules, filled in through the real action."""

from decimal import Decimal

from claims.actions.schedule import save_schedule
from claims.schedules.queries.coverage import periods_to_cover
from claims.schedules.rules.lines import Line


def lines_for(claim, **figures):
    """The same figures for every instructed period: by default £1,000 of fuel and 10 MWh."""
    figures = {"fuel": "1000", "volume_mwh": "10"} | figures
    amounts = {name: Decimal(figure) for name, figure in figures.items()}
    return [
        Line(code, *period, **amounts)
        for code, periods in periods_to_cover(claim.event, claim.party_id).items()
        for period in periods
    ]


def fill_schedule(claim, *, by, now, **figures):
    schedule = save_schedule(claim_id=claim.pk, lines=lines_for(claim, **figures), by=by, now=now)
    claim.refresh_from_db()
    return schedule
