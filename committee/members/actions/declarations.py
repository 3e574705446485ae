"""What members and experts promise and declare before they see a claim (COMMITTEE-3)."""

from collections.abc import Iterable
from datetime import datetime
from uuid import UUID

from committee.members.actions.access import refresh_access
from committee.members.models import Declaration, Undertaking, events_open_to
from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.market.models import Party

UNDERTAKING = """\
I will keep confidential every claim, paper, discussion and vote that I learn of through this \
appointment, including whether a Party has claimed at all.

I will use them only for the committee's work, and never for my own or anyone else's advantage.

I will declare any interest in a Party before I see its claims, and any new one as soon as it \
arises.

I will destroy my copies when my appointment ends, and I remain bound after that."""


@change
def give_undertaking(*, by: User, now: datetime) -> Undertaking:
    require_role(by, Role.COMMITTEE)
    undertaking, is_new = Undertaking.objects.get_or_create(
        person=by, defaults={"text": UNDERTAKING, "given_at": now}
    )
    if is_new:
        refresh_access(person=by)
        trail.record("member.undertaking_given", subject=by, by=by, at=now, text=UNDERTAKING)
    return undertaking


@change
def declare_no_conflict(*, party_ids: Iterable[int], by: User, now: datetime) -> None:
    require_role(by, Role.COMMITTEE)
    declared = dict(by.declarations.values_list("party", "conflicted"))
    own = set(by.memberships.values_list("party", flat=True))
    parties = Party.objects.filter(pk__in=party_ids)
    for party in parties:
        if party.pk in own:
            raise Refused(f"You act for {party}, so you have a conflict with it.")
        if declared.get(party.pk):
            raise Refused(f"You have a conflict with {party}. Only the secretariat can lift it.")
    new = [party for party in parties if party.pk not in declared]
    if not new:
        return
    Declaration.objects.bulk_create(
        Declaration(person=by, party=party, conflicted=False, declared_at=now) for party in new
    )
    refresh_access(person=by)
    codes = sorted(party.code for party in new)
    trail.record("member.declared_no_conflict", subject=by, by=by, at=now, parties=codes)


@change
def declare_conflict(
    *, party_id: int, interest: str, person_id: UUID | None = None, by: User, now: datetime
) -> Declaration:
    """Record a conflict of interest: the user's own or, for the secretariat, someone else's."""
    party, person = Party.objects.get(pk=party_id), User.objects.get(pk=person_id or by.pk)
    if person == by:
        require_role(by, Role.COMMITTEE)
    else:
        _require_disinterested(by, party)
    if not interest.strip():
        raise Refused(f"Say what the interest in {party} is.")
    declaration, _ = Declaration.objects.update_or_create(
        person=person,
        party=party,
        defaults={"conflicted": True, "interest": interest, "declared_at": now},
    )
    refresh_access(person=person)
    details = {"party": party.code, "interest": interest}
    trail.record("member.declared_conflict", subject=person, by=by, at=now, **details)
    return declaration


@change
def lift_conflict(*, declaration_id: UUID, reason: str, by: User, now: datetime) -> None:
    """Delete a declared conflict. The person must declare again to see the Party's claims."""
    declaration = Declaration.objects.filter(pk=declaration_id, conflicted=True).first()
    if declaration is None:
        raise Refused("That conflict has already been lifted.")
    _require_disinterested(by, declaration.party)
    declaration.delete()
    details = {"party": declaration.party.code, "reason": reason}
    trail.record("member.conflict_lifted", subject=declaration.person, by=by, at=now, **details)


def _require_disinterested(by: User, party: Party) -> None:
    """Require a secretary with no interest, since conflicts settle who decides a Party's claims."""
    require_role(by, Role.SECRETARIAT)
    if party.instructions.exclude(event__in=events_open_to(by)).exists():
        raise Refused(f"You take no part in an event that concerns {party}. Ask a colleague.")
