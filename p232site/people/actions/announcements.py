"""Recording each change to someone's access, and mailing the people that it concerns."""

from collections.abc import Iterable
from datetime import datetime

from p232site.accounts.models import Role, User
from p232site.audit.actions import trail
from p232site.jobs.actions.mail import queue_mail


def announce(
    action: str,
    what: str,
    *,
    person: User,
    told: Iterable[User] = (),
    by: User | None,
    now: datetime,
) -> None:
    """Audit a change to a person's account, and mail it to them and to the users in `told`."""
    entry = trail.record(action, subject=person, by=by, at=now, what=what)
    queue_mail(
        "accounts/changed",
        to=[person, *told],
        key=f"account-changed:{entry.sequence}",
        context={"person": person, "what": what, "by": by, "at": now},
    )


def overseers() -> list[User]:
    """Return the secretariat and administrators, who are told when an administrator acts.

    An administrator cannot read claims, but could give someone else access to them.
    """
    return [*User.objects.with_role(Role.SECRETARIAT), *User.objects.with_role(Role.ADMINISTRATOR)]


def colleagues_of(person: User) -> list[User]:
    return [each for party_id in person.party_roles for each in User.objects.acting_for(party_id)]
