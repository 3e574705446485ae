from collections.abc import Mapping

from claims.models import Claim
from p232site.accounts.models import User
from p232site.jobs.actions.mail import queue_mail


def mail_party(party_id: int, template: str, *, key: str, context: Mapping[str, object]) -> None:
    """Write to everyone who acts for a Party, from `templates/mail/claims/`."""
    people = User.objects.acting_for(party_id)
    queue_mail(f"claims/{template}", to=people, key=f"{template}:{key}", context=context)


def mail_about(claim: Claim, template: str, *, key: object = "", **context: object) -> None:
    context = {"claim": claim, **context}
    mail_party(claim.party_id, template, key=f"{claim}:{key}", context=context)
