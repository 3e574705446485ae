from django.apps import AppConfig


class PeopleConfig(AppConfig):
    name = "p232site.people"

    def ready(self) -> None:
        from p232site.people import receivers  # noqa: F401
