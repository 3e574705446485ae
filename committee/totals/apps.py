from django.apps import AppConfig


class TotalsConfig(AppConfig):
    name = "committee.totals"

    def ready(self) -> None:
        from committee.totals.queries import sums  # noqa: F401
