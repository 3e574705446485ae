"""Issuing, revoking and recognising tokens."""

import secrets
from datetime import datetime, timedelta
from uuid import UUID

from django.conf import settings

from claims.api.models import Token
from p232site.accounts.models import User
from p232site.accounts.queries import require_signatory
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.digests import digest_of
from p232site.core.errors import Refused
from p232site.jobs.actions.mail import queue_mail

# The prefix lets a secret scanner recognise a token that has leaked.
PREFIX = "p232_"


@change
def issue_token(*, party_id: int, name: str, days: int, by: User, now: datetime) -> str:
    """Create a token and return its secret, which cannot be recovered afterwards."""
    require_signatory(by, party_id)
    if not 1 <= days <= settings.P232_TOKEN_DAYS:
        raise Refused(f"A token lasts from 1 to {settings.P232_TOKEN_DAYS} days.")
    secret = PREFIX + secrets.token_urlsafe(32)
    token = Token.objects.create(
        party_id=party_id,
        name=name,
        sha256=digest_of(secret),
        created_by=by,
        created_at=now,
        expires_at=now + timedelta(days=days),
    )
    trail.record("token.issued", subject=token, by=by, at=now, party=token.party.code)
    people = User.objects.acting_for(party_id)
    queue_mail("token_issued", to=people, key=f"token:{token.pk}", context={"token": token})
    return secret


@change
def revoke_token(*, token_id: UUID, by: User, now: datetime) -> None:
    token = Token.objects.get(pk=token_id)
    require_signatory(by, token.party_id)
    if token.revoked_at is None:
        token.revoked_at = now
        token.save()
        trail.record("token.revoked", subject=token, by=by, at=now, party=token.party.code)


def token_for(secret: str, now: datetime) -> Token | None:
    working = Token.objects.working(now).select_related("party", "created_by")
    # The secret is random and long, so a fast hash is enough.
    return working.filter(sha256=digest_of(secret)).first()
