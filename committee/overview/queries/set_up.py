"""What a new site needs before its first event."""

from datetime import datetime
from typing import NamedTuple

from django.conf import settings
from django.urls import reverse

from committee.members.models import Appointment
from committee.outreach.queries import signatories
from p232site.accounts.models import Role, User
from p232site.market.models import BMUnit
from pricing.reference.models import BankRate, PaymentDate, SystemPrice

_ADMINISTRATOR, _SECRETARIAT = Role.ADMINISTRATOR, Role.SECRETARIAT


class Step(NamedTuple):
    text: str
    is_done: bool
    role: Role
    page: str

    @property
    def url(self) -> str:
        return reverse(f"console:{self.page}")


def set_up_steps(now: datetime) -> list[Step]:
    def two_are(role: Role) -> bool:
        return User.objects.with_role(role).count() > 1

    members = Appointment.objects.unexpired(now).voting().filter(committee__parent=None)
    has_rates = BankRate.objects.exists() and PaymentDate.objects.exists()
    return [
        Step("Have two administrators", two_are(_ADMINISTRATOR), _ADMINISTRATOR, "invite"),
        Step("Have two people in the secretariat", two_are(_SECRETARIAT), _ADMINISTRATOR, "invite"),
        Step("Load the BM Unit register", BMUnit.objects.exists(), _SECRETARIAT, "reference_load"),
        Step("Load system prices", SystemPrice.objects.exists(), _SECRETARIAT, "reference_load"),
        Step("Load Bank Rate and the Payment Calendar", has_rates, _SECRETARIAT, "reference_load"),
        Step(
            "Appoint a Claims Committee with a quorum",
            members.count() >= int(settings.P232_QUORUM),
            _SECRETARIAT,
            "committees",
        ),
        Step(
            "Invite Parties’ first signatories",
            signatories().exists(),
            _ADMINISTRATOR,
            "invite_signatory",
        ),
    ]
