from django.apps import AppConfig
from django.conf import settings
from django.core import checks


def check_mail(**_: object) -> list[checks.CheckMessage]:
    from p232site.jobs.worker.mail_trial import fault_in_mail

    fault = None if settings.P232_REHEARSAL else fault_in_mail()
    return [checks.Error(fault, id="jobs.E001")] if fault else []


def check_broker(**_: object) -> list[checks.CheckMessage]:
    from p232site.jobs.worker.broker import fault_in_broker

    fault = fault_in_broker()
    return [checks.Error(fault, id="jobs.E002")] if fault else []


class JobsConfig(AppConfig):
    name = "p232site.jobs"

    def ready(self) -> None:
        checks.register(check_mail, deploy=True)
        checks.register(check_broker, deploy=True)
