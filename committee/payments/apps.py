from django.apps import AppConfig


class PaymentsConfig(AppConfig):
    name = "committee.payments"

    def ready(self) -> None:
        from committee.payments import receivers  # noqa: F401
        from committee.payments.queries import sums  # noqa: F401
