"""Prices drawn over the half hours of a day."""

from p232site.core.charts import Chart, Series, line_chart
from pricing.rules.single_price import PERIOD_NUMBERS


def clock_time(number: int) -> str:
    """Return the time at which a period starts, on an ordinary day of 48 periods."""
    hour, half = divmod(number - 1, 2)
    return f"{hour:02}:{half * 30:02}"


def price_chart(series: Series, description: str) -> Chart:
    return line_chart(
        [clock_time(number) for number in PERIOD_NUMBERS],
        series,
        description=description,
        x_title="Start of the Settlement Period",
        y_title="£ per MWh",
        legend_at_bottom_columns=3,
    )
