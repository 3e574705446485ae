from django.apps import AppConfig
from django.core import checks


def check_single_sign_on(**_: object) -> list[checks.CheckMessage]:
    from p232site.people.sign_in.provider_faults import fault_in_issuer

    fault = fault_in_issuer()
    return [checks.Error(fault, id="people.E001")] if fault else []


class PeopleConfig(AppConfig):
    name = "p232site.people"

    def ready(self) -> None:
        from p232site.people import receivers  # noqa: F401

        checks.register(check_single_sign_on, deploy=True)
