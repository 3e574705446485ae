from claims.schedules.models import Schedule
from p232site.core.charts import Chart, line_chart


def schedule_chart(schedule: Schedule) -> Chart | None:
    """None where there are too few periods to draw a line through."""
    periods = list(schedule.periods.all())
    if len(periods) < 2:
        return None
    return line_chart(
        [f"{each.day.day} {each.day:%b} p{each.period}" for each in periods],
        {
            "A: Avoidable Costs": [each.avoidable_cost for each in periods],
            "B: value of the volume": [each.volume_value for each in periods],
            "A − B": [each.net for each in periods],
        },
        description="A, B and A − B in each Settlement Period, for all BM Units together.",
        y_title="£ in each period",
        include_x_axis=True,
    )
