from django.conf import settings
from django.http import HttpRequest


def site(request: HttpRequest | None = None) -> dict[str, object]:
    """What every page, mail and PDF may need to know about this installation."""
    return {"rehearsal": settings.P232_REHEARSAL, "base_url": settings.P232_BASE_URL}
