"""Writing volumes a few at a time, out of sight, so that the write lock is never held for long.

A volume is a row that nobody sees until its load is finished, and that then hides the row it
replaces. So one small change shows a whole file. The worker removes the hidden rows afterwards.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from django.db.models import Model, Q

from p232site.core.bulk import in_chunks, insert_rows
from p232site.core.changes import changing
from pricing.reference.documents.planned import Planned, latest_load
from pricing.reference.models import Load, MeteredVolume, NotifiedVolume, Revision
from pricing.reference.models.stores import FIGURES, STORES
from pricing.reference.queries.load_plans import Plan

_ROWS_IN_A_TURN = 2500

REVISION_COLUMNS = ["item", "before", "after", "earlier_load_id", "load_id"]


class Overtaken(Exception):
    """Another load has finished since this one was planned, so it must be planned again."""


def require_latest(load_id: int) -> None:
    if latest_load() != load_id:
        raise Overtaken


def write_unseen(
    planned: Planned, loads: Mapping[Plan, Load], progress: Callable[[int], None]
) -> None:
    """Write the volumes and revisions of each plan that has a load."""
    done = 0
    for parts in planned.volumes_by_part():
        own_loads = {part: loads[whole] for whole, part in parts.items() if whole in loads}
        for part, load in own_loads.items():
            store = FIGURES[part.reading.kind]
            figures = store.as_rows(part.added | part.writes, load)
            _insert(store.model, store.columns, figures, planned.after)
            _insert(Revision, REVISION_COLUMNS, revisions_in(part, own_loads), planned.after)
        progress(done := done + sum(len(part.reading.values) for part in parts.values()))


def revisions_in(plan: Plan, loads: Mapping[Plan, Load]) -> Iterator[tuple[Any, ...]]:
    kind, describe = plan.reading.kind, STORES[plan.reading.kind].describe
    for key, (before, after, earlier) in plan.revised.items():
        source = loads[earlier].pk if isinstance(earlier, Plan) else earlier
        yield kind.item(key), describe(before), describe(after), source, loads[plan].pk


def has_hidden_rows() -> bool:
    return any(_loads_to_tidy())


def remove_hidden_rows() -> None:
    """A job: remove volumes that have been replaced, and all that an abandoned load wrote."""
    with changing():
        abandoned, replacing = _loads_to_tidy()
    if not (abandoned or replacing):
        return
    for model in (MeteredVolume, NotifiedVolume):
        _delete(model, Q(load__in=abandoned) | model.is_replaced())
    _delete(Revision, Q(load__in=abandoned))
    with changing():
        Load.every.filter(pk__in=abandoned).update(state=Load.State.ABANDONED)
        Load.every.filter(pk__in=replacing).update(state=Load.State.DONE)


def _loads_to_tidy() -> tuple[list[int], list[int]]:
    """Return the loads that can never finish, as a later one has, and those that hide rows."""
    loads = Load.every.values_list("pk", flat=True)
    abandoned = loads.filter(state=Load.State.WRITING, pk__lt=latest_load())
    return list(abandoned), list(loads.filter(state=Load.State.REPLACING))


def _insert(
    model: type[Model], columns: list[str], rows: Iterable[Sequence[Any]], planned_after: int
) -> None:
    for batch in _batches(rows):
        with changing():
            require_latest(planned_after)
            insert_rows(model, columns, batch)


def _delete(model: type[Model], unwanted: Q) -> None:
    rows = model._base_manager
    for keys in _batches(in_chunks(rows.filter(unwanted).values_list("pk", flat=True), int)):
        with changing():
            rows.filter(pk__in=keys).delete()


def _batches(items: Iterable[Any]) -> Iterator[list[Any]]:
    remaining = iter(items)
    while batch := list(islice(remaining, _ROWS_IN_A_TURN)):
        yield batch
