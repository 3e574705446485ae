"""Which days an event's price is made from, and why others are left out (PRICE-2)."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date, timedelta

from p232site.core.london import format_date
from p232site.core.periods import SettlementPeriod, describe_numbers, periods_touched
from p232site.market.models import Event, Instruction
from pricing.imbalance.models import Exclusion, SinglePrice
from pricing.rules.single_price import Window, choose_days, is_clock_change

_EMERGENCY = (Instruction.Basis.BC2_9, Instruction.Basis.BC2_9_1_2_E_I)


def excluded_before(event: Event) -> dict[SettlementPeriod, str]:
    """Return the periods before the event that were not normal operation, each with the reason."""
    reasons = {
        SettlementPeriod(exclusion.day, number): exclusion.reason
        for exclusion in Exclusion.objects.filter(day__lt=event.first_day)
        for number in exclusion.numbers
    }
    emergencies = Instruction.objects.filter(basis__in=_EMERGENCY, starts_at__lt=event.starts_at)
    for start, end in emergencies.order_by().values_list("starts_at", "ends_at").distinct():
        periods = periods_touched(start, end or event.starts_at)
        reasons |= dict.fromkeys(periods, "An emergency instruction was in force.")
    for earlier in Event.objects.filter(starts_at__lt=event.starts_at):
        end = min(earlier.ends_at or event.starts_at, event.starts_at)
        periods = periods_touched(earlier.starts_at, end)
        reasons |= dict.fromkeys(periods, f"Part of an earlier event: {earlier}.")
    return reasons


def list_left_out(
    first_day: date, window: Window, reasons: Mapping[SettlementPeriod, str]
) -> list[dict[str, str]]:
    """Return the periods that `choose_days` skipped, latest first, as `SinglePrice.left_out`."""
    passed: defaultdict[tuple[date, str], list[int]] = defaultdict(list)
    for number, used in window.items():
        walked = {used[-1] + timedelta(days=n) for n in range((first_day - used[-1]).days)}
        for day in walked.difference(used):
            if is_clock_change(day):
                passed[day, "The clocks changed."] = []
            else:
                passed[day, reasons[SettlementPeriod(day, number)]].append(number)
    return [
        {
            "day": day.isoformat(),
            "periods": describe_numbers(day, numbers) if numbers else "The whole day",
            "reason": reason,
        }
        for (day, reason), numbers in sorted(passed.items(), reverse=True)
    ]


def why_outdated(price: SinglePrice, excluded: Mapping[SettlementPeriod, str] | None = None) -> str:
    """Return why the price's method would now use other days, or an empty string.

    To check many prices, pass the latest of their events' `excluded_before`, which serves for all.
    """
    event = price.event
    if price.days is None:
        return ""
    if price.first_day != event.first_day:
        return (
            f"This price was worked out for an event starting on {format_date(price.first_day)}, "
            "and that date has since been corrected."
        )
    excluded = excluded_before(event) if excluded is None else excluded
    window = choose_days(event.first_day, price.days, excluded)
    if list_left_out(event.first_day, window, excluded) == price.left_out:
        return ""
    # The lists also differ when only a reason was reworded, so the inputs decide.
    wanted = {(day, number) for number, days in window.items() for day in days}
    if wanted != set(price.inputs.values_list("day", "period")):
        return "The periods to be left out have changed since this price was worked out."
    return ""
