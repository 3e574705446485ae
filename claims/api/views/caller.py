"""Who is calling, which claims they can reach, and writes that are safe to retry."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from ninja import Header
from ninja.errors import HttpError
from ninja.security import HttpBearer

from claims.api.actions import token_for
from claims.api.models import Token, Write
from claims.api.views.errors import TooManyCalls
from claims.models import Claim
from p232site.audit.actions import trail
from p232site.core.arrival import arrived_at
from p232site.core.changes import changing
from p232site.core.digests import digest_of
from p232site.core.rate_limits import seconds_to_wait

RetryKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        pattern=r"^[!-~]{1,200}$",
        description="Your own unique name for this write. Sent again, it is not done again.",
    ),
]


@dataclass(frozen=True)
class Caller:
    token: Token
    now: datetime
    target: str

    @property
    def acting(self) -> dict[str, Any]:
        """The arguments that every action takes."""
        return {"by": self.token.created_by, "now": self.now}

    def claims(self) -> QuerySet[Claim]:
        # The token's maker may act for several Parties, but the token is for only one.
        claims = Claim.objects.visible_to(self.token.created_by).filter(party=self.token.party)
        return claims.with_notice_state().select_related("event", "party", "direction", "schedule")

    def claim(self, reference: str) -> Claim:
        return get_object_or_404(self.claims(), reference=reference)

    def record(self, action: str, claim: Claim, **details: object) -> None:
        by = self.token.created_by
        trail.record(action, subject=claim, by=by, at=self.now, token=self.token.pk, **details)

    def once(self, key: str | None, content: object, write: Callable[[], object]) -> str:
        """Run `write` once for this idempotency key, and return its result, also on a retry."""
        fingerprint = digest_of(f"{self.target} {content!r}")
        with changing():
            if earlier := self.token.writes.filter(key=key or "").first():
                if earlier.fingerprint != fingerprint:
                    raise HttpError(409, "That Idempotency-Key was used for a different request.")
                return earlier.result
            result = str(write())
            trail.record(
                "token.used",
                subject=self.token,
                by=self.token.created_by,
                at=self.now,
                method=self.target.split()[0],
            )
            if key:
                Write.objects.create(
                    token=self.token, key=key, fingerprint=fingerprint, result=result
                )
        return result


class PartyToken(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> Caller | None:
        now = arrived_at(request)
        found = token_for(token, now)
        most = settings.P232_TOKEN_CALLS
        if found and (wait := seconds_to_wait(f"token:{found.pk}", most=most, seconds=60)):
            raise TooManyCalls(most, wait)
        return Caller(found, now, f"{request.method} {request.path}") if found else None


class PartyRequest(HttpRequest):
    auth: Caller
