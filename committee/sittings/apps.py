from django.apps import AppConfig


class SittingsConfig(AppConfig):
    name = "committee.sittings"

    def ready(self) -> None:
        from committee.sittings import receivers  # noqa: F401
