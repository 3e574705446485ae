from django.apps import AppConfig


class CaseworkConfig(AppConfig):
    name = "committee.casework"

    def ready(self) -> None:
        from committee.casework import receivers  # noqa: F401
