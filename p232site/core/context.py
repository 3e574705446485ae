from typing import NamedTuple

from django.conf import settings
from django.http import HttpRequest


class Operator(NamedTuple):
    """The name and contact details of whoever runs this service."""

    name: str
    email: str
    phone: str
    address: str

    def __str__(self) -> str:
        return ", ".join(filter(None, self))


def site(request: HttpRequest | None = None) -> dict[str, object]:
    """Return the template context about this installation, for every page, mail and PDF."""
    details = (getattr(settings, f"P232_OPERATOR_{name.upper()}") for name in Operator._fields)
    return {
        "rehearsal": settings.P232_REHEARSAL,
        "base_url": settings.P232_BASE_URL,
        "operator": Operator._make(details),
    }
