from claims.schedules.models import Schedule
from claims.schedules.rules.study import Study
from p232site.core.charts import Chart, line_chart


def schedule_chart(schedule: Schedule) -> Chart | None:
    """Chart A, B and A − B by period, or return None if there are fewer than two periods."""
    periods = list(schedule.periods.all())
    if len(periods) < 2:
        return None
    return line_chart(
        [f"{each.day.day} {each.day:%b} p{each.period}" for each in periods],
        {
            "A: Avoidable Costs": [each.avoidable_cost for each in periods],
            "B: value of the volume": [each.volume_value for each in periods],
            "Net (A − B)": [each.net for each in periods],
        },
        description="A, B and A − B in each Settlement Period, for all BM Units together.",
        y_title="£ in each period",
        include_x_axis=True,
    )


def volume_chart(study: Study, whose: str = "all BM Units together") -> Chart | None:
    """Chart claimed against published volumes, or return None if no period has published ones."""
    periods = study.periods.values()
    published = {
        "Metered": [each.metered for each in periods],
        "Notified": [each.notified for each in periods],
    }
    published = {name: line for name, line in published.items() if set(line) - {None}}
    if not published:
        return None
    return line_chart(
        [f"{day.day} {day:%b} p{number}" for day, number in study.periods],
        {"Claimed": [each.claimed for each in periods], **published},
        description=f"Claimed against published volumes in each Settlement Period, for {whose}.",
        y_title="MWh in each period",
        include_x_axis=True,
    )
