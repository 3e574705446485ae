from django.apps import AppConfig
from django.conf import settings
from django.core import checks


def check_mail(**_: object) -> list[checks.CheckMessage]:
    from p232site.jobs.worker.mail_trial import fault_in_mail

    fault = None if settings.P232_REHEARSAL else fault_in_mail()
    return [checks.Error(fault, id="jobs.E001")] if fault else []


class JobsConfig(AppConfig):
    name = "p232site.jobs"

    def ready(self) -> None:
        checks.register(check_mail, deploy=True)
