from dataclasses import dataclass, replace
from typing import Self

from django.db.models import QuerySet

from claims.models import Claim, Message, State
from claims.models.messages import MessageQuerySet
from p232site.accounts.models import Role, User
from p232site.market.models import Event, Party


@dataclass(frozen=True)
class Thread:
    """A Party's messages about one of its claims or, with none, about an event."""

    event: Event
    party: Party
    claim: Claim | None = None

    @classmethod
    def on(cls, claim: Claim) -> Self:
        return cls(claim.event, claim.party, claim)

    @property
    def current(self) -> Self:
        """This thread or, if its claim was withdrawn and replaced, the one that it moved to."""
        claim = self.claim
        while claim and claim.state == State.WITHDRAWN and claim.replaced_by:
            if claim.messages.exists():
                break
            claim = claim.replaced_by
        return replace(self, claim=claim)

    def earlier_claims(self) -> list[Claim]:
        """Return the claims that this one amends and that kept their own messages, as in 1.0."""
        claim, found = self.claim, []
        while claim and (claim := claim.amends):
            if claim.messages.exists():
                found.append(claim)
        return found

    @property
    def key(self) -> str:
        return f"{self.subject.pk}:{self.party.pk}"

    @property
    def subject(self) -> Claim | Event:
        return self.claim or self.event

    @property
    def messages(self) -> MessageQuerySet:
        return Message.objects.filter(event=self.event, party=self.party, claim=self.claim)

    def secretariat(self) -> QuerySet[User]:
        """Return the secretariat staff who belong to no Party in the event (COMMITTEE-3)."""
        people = User.objects.with_role(Role.SECRETARIAT).exclude(memberships__party=self.party)
        return people.exclude(memberships__party__in=self.event.instructions.values("lead_party"))
