"""Changes to many accounts, made in memory and then written in a few statements."""

from collections import defaultdict
from datetime import datetime
from typing import Any
from uuid import UUID

from django.db import connection
from django.db.models import Model

from claims.actions.mail import mail_about
from committee.casework.queries.caseload import grouped
from committee.payments.models import Payment
from committee.payments.queries.accounts import Account
from committee.payments.queries.books import Books
from p232site.accounts.models import User
from p232site.audit.actions import trail
from p232site.core.bulk import replace_rows
from p232site.jobs.actions import queue

_Entries = list[tuple[Model, dict[str, object]]]


class Effects:
    """Changes that have yet to be written. `books` shows those to instructions at once."""

    def __init__(self, books: Books, now: datetime) -> None:
        self.books, self.now = books, now
        self.created: list[Model] = []
        self.deleted: list[Model] = []
        self.changed: dict[Model, set[str]] = defaultdict(set)
        self.entries: dict[tuple[str, User | None], _Entries] = defaultdict(list)
        self.mail: dict[str, list[Payment]] = defaultdict(list)

    def account_of(self, payment: Payment) -> Account:
        return Account(payment.claim, self.books)

    def update(self, record: Model, **values: object) -> None:
        for name, value in values.items():
            if getattr(record, name) != value:
                setattr(record, name, value)
                self.changed[record].add(name)

    def record_effect(self, payment: Payment, verb: str, **details: object) -> None:
        """Add an audit entry for something that follows by itself, and so names nobody."""
        self._record(payment, verb, None, details)

    def _record(
        self, payment: Payment, verb: str, by: User | None, details: dict[str, object]
    ) -> None:
        entry = payment.claim, {"payment": str(payment), **details}
        self.entries[f"claim.payment_{verb}", by].append(entry)


class Pending(Effects):
    """The changes that a person is making, with their effects."""

    def __init__(self, books: Books, by: User, now: datetime) -> None:
        super().__init__(books, now)
        self.by = by

    def record(self, payment: Payment, verb: str, **details: object) -> None:
        """Add an audit entry for what the person did to an instruction."""
        self._record(payment, verb, self.by, details)


def write(pending: Effects) -> None:
    """Save the changes with their audit entries, and queue their mail. Call it under the lock."""
    for records in grouped(pending.created, type).values():
        type(records[0])._base_manager.bulk_create(records)
    for records in grouped(pending.deleted, type).values():
        type(records[0])._base_manager.filter(pk__in=[each.pk for each in records]).delete()
    for records in grouped(pending.changed, type).values():
        _update(records, set().union(*(pending.changed[each] for each in records)))
    for (action, by), entries in pending.entries.items():
        trail.record_each(action, entries, by=by, at=pending.now)
    for template, payments in pending.mail.items():
        if len(payments) == 1:
            tell_parties(template, payments[0].pk)
        else:
            queue.enqueue(tell_parties, template, *(each.pk for each in payments))


def tell_parties(template: str, *payment_ids: UUID | str) -> None:
    """Queue a message to the Lead Party of each instruction. Safe to repeat."""
    payments = Payment.objects.filter(pk__in=payment_ids).defer("charges")
    for payment in payments.select_related("claim__party", "claim__event"):
        mail_about(payment.claim, template, key=payment.number)


def _update(records: list[Model], names: set[str]) -> None:
    """Do what `bulk_update` does, in a small part of its time."""
    model = type(records[0])
    fields: list[Any] = [model._meta.pk, *map(model._meta.get_field, sorted(names))]
    key, *columns = (each.column for each in fields)
    rows = [
        [each.get_db_prep_save(getattr(record, each.attname), connection) for each in fields]
        for record in records
    ]
    replace_rows(model, [key], columns, rows)
