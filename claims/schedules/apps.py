from typing import Any

from django.apps import AppConfig
from django.conf import settings
from django.core import checks

from claims.schedules.rules.usual_rates import USUAL_RANGES


def _check_usual_rates(**kwargs: Any) -> list[checks.CheckMessage]:
    return [
        checks.Error(
            f"P232_USUAL_RATES names {name}, which is not a kind of plant and a measure.",
            hint=f"Use one of: {', '.join(USUAL_RANGES)}.",
        )
        for name in sorted(settings.P232_USUAL_RATES.keys() - USUAL_RANGES.keys())
    ]


class SchedulesConfig(AppConfig):
    name = "claims.schedules"

    def ready(self) -> None:
        from claims.schedules import receivers  # noqa: F401

        checks.register(_check_usual_rates)
