from datetime import date

from django import template

from claims.queries.claim_windows import Window
from claims.queries.deadlines import Deadlines
from p232site.market.models import Event, Party

register = template.Library()


@register.simple_tag
def standard_deadline(event: Event, stage: str) -> date | None:
    """Return the unextended deadline, which can be public. An extension would reveal a claimant."""
    return Deadlines().standard(Window(event, Party(), stage=stage))
