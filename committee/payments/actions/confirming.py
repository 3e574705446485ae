"""Working a change out before taking the lock, and confirming inside it that nothing has moved.

Every change writes an audit entry under the lock, so the entries made since the work began tell
whether what it read can have changed. An entry counts as a change unless it is known to be none.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar

from django.db.models import Q

from claims.models import Claim, State
from committee.payments.queries.books import Books
from p232site.audit.models import Entry
from p232site.core.changes import changing

_ATTEMPTS_OUTSIDE_THE_LOCK = 2

# The ends and beginnings of the names of entries that change nothing behind a payment.
_READING = ("viewed", "downloaded", "exported", "_listed")
_ELSEWHERE = (
    *("claim.listed_in_", "claim.notice_issued", "claim.receipt_issued"),
    *("account.sign", "file.", "session.", "motion.", "token.used"),
)

_last_entry: ContextVar[int] = ContextVar("last_entry")

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class _Moved(Exception):
    pass


def worked_out_first(action: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Run `action` without the lock. It must do all its writing in one `if_unmoved` block.

    If its records move meanwhile it starts again, and in the end it holds the lock throughout.
    """

    def attempt(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        before = _last_entry.set(Entry.objects.values_list("sequence", flat=True).last() or 0)
        try:
            return action(*args, **kwargs)
        finally:
            _last_entry.reset(before)

    @wraps(action)
    def run(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        for _ in range(_ATTEMPTS_OUTSIDE_THE_LOCK):
            with suppress(_Moved):
                return attempt(*args, **kwargs)
        with changing():
            return attempt(*args, **kwargs)

    return run


@contextmanager
def if_unmoved(books: Books | None = None) -> Iterator[None]:
    """Take the lock, or start the action again if any award or payment may have moved.

    A change to an undecided claim counts only if it is on an account in `books`.
    """
    with changing():
        if _may_have_moved(books or Books([]), since=_last_entry.get()):
            raise _Moved
        yield


def _may_have_moved(books: Books, *, since: int) -> bool:
    claims = set()
    entries = Entry.objects.filter(sequence__gt=since)
    for action, kind, key in entries.values_list("action", "subject_type", "subject_id"):
        if action.endswith(_READING) or action.startswith(_ELSEWHERE):
            continue
        if kind != Claim._meta.label_lower:
            return True
        claims.add(key)
    own = Q(event__in=books.event_ids, party__in=books.party_ids) & ~Q(state=State.DRAFT)
    return Claim.objects.filter(own | Q(outcomes__isnull=False), pk__in=claims).exists()
