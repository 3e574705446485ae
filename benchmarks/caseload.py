"""Thousands of claims. One event's are made by the real actions, and then its rows are copied."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import count
from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.utils import timezone

from benchmarks.world import World
from claims.actions.lifecycle import issue_outcome
from claims.models import Claim
from committee.totals.actions import preview_release, release_totals
from p232site.audit.models import Entry
from p232site.core.bulk import insert_rows
from p232site.core.changes import changing
from p232site.files.actions.storage import store_file
from p232site.files.models import StoredFile
from p232site.market.models import Event

USUAL_EVENTS = 5

_Model = type[models.Model]
_SERIALS_APART = 10**7


class Caseload:
    """Events in which every Party has a claim: a draft, lodged, under review or determined."""

    def __init__(self, world: World) -> None:
        if Event.objects.exists():
            raise RuntimeError("The caseload must be made before any other event.")
        self._make_event(world)
        self._rows = {
            model: _rows_of(model) for model in _with_children({Event, StoredFile, Entry})
        }
        self._copies = count(1)
        self.add_events(USUAL_EVENTS - 1)

    @changing()  # One commit is quicker than thousands.
    def _make_event(self, world: World) -> None:
        self.event = world.general_shutdown()
        claims = [world.complete(world.start(self.event, party)) for party in world.parties]
        self.drafts = claims[7::8]
        lodged = [world.lodge(claim) for claim in claims if claim not in self.drafts]
        referred = [world.assess(claim) for index, claim in enumerate(lodged) if index % 4]
        self.under_review = [claim for index, claim in enumerate(referred) if index % 3 != 2]
        for claim in referred[2::3]:
            outcome_id, now = world.determine(claim).outcome_id, timezone.now()
            notice = store_file(b"%PDF-1.7", name="notice.pdf", now=now)
            issue_outcome(outcome_id=outcome_id, notice=notice, now=now)
        fingerprint = preview_release(self.event.pk).fingerprint
        release_totals(
            event_id=self.event.pk, fingerprint=fingerprint, reason="Due.", **world.as_secretary()
        )

    def add_events(self, events: int) -> None:
        with _large_cache(), transaction.atomic():
            for _ in range(events):
                self._copy(next(self._copies))
        with connection.cursor() as cursor:
            for statement in connection.ops.sequence_reset_sql(no_style(), list(self._rows)):
                cursor.execute(statement)
            if connection.vendor == "postgresql":
                cursor.execute("VACUUM ANALYZE")  # A real site's autovacuum would have done this.

    def _copy(self, number: int) -> None:
        @cache
        def fresh(key: Any) -> Any:
            if isinstance(key, int):
                return key + number * _SERIALS_APART
            digits = getattr(key, "hex", key)  # SQLite keeps a UUID as its digits
            return key and f"{(int(digits[:2], 16) + number) % 256:02x}{digits[2:]}"

        special: dict[tuple[_Model, str], Callable[[Any], Any]] = {
            (Event, "name"): lambda name: f"{name}.{number}",
            (Claim, "reference"): lambda old: f"{old[:3]}{int(old[3:7]) - number}{old[7:]}",
            (StoredFile, "sha256"): fresh,  # or each claim would be warned of reusing evidence
            (Entry, "subject_id"): lambda key: key if key.isdecimal() else fresh(key),
        }
        for model, rows in self._rows.items():
            fields = model._meta.concrete_fields
            columns: list[Any] = list(zip(*rows, strict=True))
            for index, field in enumerate(fields if rows else ()):
                if field.primary_key or field.related_model in self._rows:
                    columns[index] = map(fresh, columns[index])
                elif changed := special.get((model, field.name)):
                    columns[index] = map(changed, columns[index])
            insert_rows(model, [str(field.column) for field in fields], zip(*columns, strict=True))


@cache
def caseload_of(world: World) -> Caseload:
    return Caseload(world)


@contextmanager
def _large_cache() -> Iterator[None]:
    """Enlarge SQLite's cache while rows are copied. It is reset before anything is timed."""
    if connection.vendor == "sqlite":
        connection.cursor().execute("PRAGMA cache_size = -1000000")
    yield
    connection.close()


def _with_children(found: set[_Model]) -> set[_Model]:
    """Return these models, and every model that leads to one of them by foreign keys."""
    more = {
        model
        for model in apps.get_models(include_auto_created=True)
        if any(field.related_model in found for field in model._meta.concrete_fields)
    }
    return found if more <= found else _with_children(found | more)


def _rows_of(model: _Model) -> Sequence[tuple[Any, ...]]:
    """Return the model's rows as the database stores them, with no conversion by Django."""
    quote = connection.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in model._meta.concrete_fields)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {columns} FROM {quote(model._meta.db_table)}")  # noqa: S608
        return list(cursor.fetchall())
