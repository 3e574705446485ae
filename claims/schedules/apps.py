from django.apps import AppConfig


class SchedulesConfig(AppConfig):
    name = "claims.schedules"

    def ready(self) -> None:
        from claims.schedules import receivers  # noqa: F401
