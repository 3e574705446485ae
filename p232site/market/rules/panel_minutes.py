"""The Panel's minutes. The Panel has no account, so the secretariat records its decisions."""

from dataclasses import dataclass
from datetime import date, datetime

from p232site.core.errors import Refused
from p232site.core.london import format_date, london_date


@dataclass(frozen=True)
class Minute:
    decided_on: date
    reference: str

    def check(self, now: datetime) -> None:
        if not self.reference.strip():
            raise Refused("Give the reference of the Panel's minute.")
        if self.decided_on > london_date(now):
            raise Refused("The date of the Panel's decision cannot be in the future.")

    def __str__(self) -> str:
        return f"Panel minute {self.reference} of {format_date(self.decided_on)}"
