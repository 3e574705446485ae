from django.db import models

from p232site.core.business_days import BusinessCalendar


class CalendarOverride(models.Model):
    """A holiday declared, or cancelled, since the built-in list was drawn up (TIME-2)."""

    day = models.DateField(unique=True)
    is_business_day = models.BooleanField()
    reason = models.CharField(max_length=200)

    class Meta:
        ordering = ["day"]

    def __str__(self) -> str:
        return f"{self.day}: {self.reason}"

    @classmethod
    def calendar(cls) -> BusinessCalendar:
        """Return the Business Day calendar with every override applied."""
        return BusinessCalendar(dict(cls.objects.values_list("day", "is_business_day")))
