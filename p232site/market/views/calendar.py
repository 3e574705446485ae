from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse, reverse_lazy
from django.views.decorators.http import require_safe

from p232site.accounts.views import ActionView
from p232site.core.arrival import arrived_at
from p232site.core.business_days import bank_holidays
from p232site.core.london import london_date
from p232site.market.actions.business_days import set_business_day
from p232site.market.forms import BusinessDayForm
from p232site.market.models import CalendarOverride

_YEARS = range(2001, 2100)


@require_safe
def calendar_year(request: HttpRequest, year: int | None = None) -> HttpResponse:
    year = london_date(arrived_at(request)).year if year is None else year
    if year not in _YEARS:
        raise Http404
    days = {
        day: {"day": day, "reason": name, "is_business_day": False}
        for day, name in bank_holidays(year).items()
    }
    for override in CalendarOverride.objects.filter(day__year=year).values():
        days[override["day"]] = {**override, "changed": True}
    context = {
        "year": year,
        "years": [each for each in range(year - 2, year + 3) if each in _YEARS],
        "days": [days[day] for day in sorted(days)],
    }
    return render(request, "market/console/calendar.html", context)


class SetBusinessDay(ActionView[BusinessDayForm]):
    form_class = BusinessDayForm
    title = "Change a day"
    introduction = (
        "Deadlines counted in Business Days follow at once, but one that Parties have already "
        "been given never moves earlier."
    )
    button = "Change the day"
    back_url = reverse_lazy("console:calendar")

    def perform(self, data: dict[str, Any]) -> str:
        set_business_day(**data, **self.acting)
        self.confirm("The calendar is changed.")
        return reverse("console:calendar_year", args=[data["day"].year])
