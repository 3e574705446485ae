"""Plans and reports for files to be loaded. Volumes are taken in parts, to save memory."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import cast

from p232site.core.digests import digest_of_repr
from pricing.reference.documents.load_reports import EXAMPLES, Report, report
from pricing.reference.models import Load
from pricing.reference.queries.load_plans import Plan, plan_loading, plan_part
from pricing.reference.readers.packing import PackedVolumes
from pricing.reference.readers.reading import BY_UNIT, Key, Reading, Value

_ROWS_IN_A_PART = 2000
_MOST_UNITS_IN_A_PART = 400


def latest_load() -> int:
    return Load.objects.values_list("pk", flat=True).first() or 0


class Planned:
    """Files to be loaded together. Their volumes are compared here and now, outside the lock.

    That comparison holds until another load finishes: that is, while `after` is the latest load.
    """

    def __init__(self, readings: Sequence[Reading], *, replace_settled: bool = False) -> None:
        self.after = latest_load()
        self._readings, self._replace_settled = readings, replace_settled
        # These list only examples, and count the rest.
        self.volume_plans = [Plan(each) for each in readings if each.kind in BY_UNIT]
        self._versions = dict.fromkeys(self.volume_plans, "")
        for parts in self.volumes_by_part():
            for whole, part in parts.items():
                _add(part, to=whole)
                stored = self._versions[whole], _stored_figures_in(part)
                self._versions[whole] = digest_of_repr(stored)
        for whole in self.volume_plans:
            whole.overlook_few_contradictions()
        self._reports = {whole: report(whole) for whole in self.volume_plans}

    def volumes_by_part(self) -> Iterator[dict[Plan, Plan]]:
        """For each group of units, yield full plans, keyed by their files' `volume_plans`."""
        files = {plan: _packed(plan.reading.values) for plan in self.volume_plans}
        for units in _groups_of_units(files.values()):
            parts = {
                whole: replace(whole.reading, values=values)
                for whole, file in files.items()
                if (values := _values_of(units, file))
            }
            plans = plan_part(list(parts.values()), replace_settled=self._replace_settled)
            yield dict(zip(parts, plans, strict=True))

    def plans(self) -> list[Plan]:
        """Return a plan for each file. Those that do not hold volumes are compared afresh."""
        small = [each for each in self._readings if each.kind not in BY_UNIT]
        others = iter(plan_loading(small, replace_settled=self._replace_settled))
        volumes = iter(self.volume_plans)
        return [next(volumes if each.kind in BY_UNIT else others) for each in self._readings]

    def report_on(self, plan: Plan) -> Report:
        return self._reports[plan].copy() if plan in self._reports else report(plan)

    def version_of(self, plan: Plan) -> str:
        """Return a digest of all the stored figures that the file gives differently."""
        return self._versions.get(plan) or digest_of_repr(_stored_figures_in(plan))


def _stored_figures_in(plan: Plan) -> list[tuple[Key, Value]]:
    return [(key, each.before) for key, each in (plan.revised | plan.held).items()]


def _packed(values: Mapping[Key, Value]) -> PackedVolumes:
    return values if isinstance(values, PackedVolumes) else PackedVolumes(values)


def _add(part: Plan, *, to: Plan) -> None:
    for sort in ("added", "revised", "held", "settled", "contradictions"):
        listed, found = cast(dict[Key, object], getattr(to, sort)), getattr(part, sort)
        examples = dict(islice(found.items(), EXAMPLES - len(listed)))
        listed.update(examples)
        to.unlisted[sort] += len(found) - len(examples)
    to.superseded += part.superseded
    to.outranked += part.outranked
    to.compared += part.compared


def _groups_of_units(files: Iterable[PackedVolumes]) -> Iterator[list[str]]:
    sizes = Counter[str]()
    for file in files:
        sizes.update({unit: len(periods) for unit, periods in file.by_unit.items()})
    group, rows = list[str](), 0
    for unit, size in sizes.items():
        group.append(unit)
        rows += size
        if rows >= _ROWS_IN_A_PART or len(group) == _MOST_UNITS_IN_A_PART:
            yield group
            group, rows = [], 0
    if group:
        yield group


def _values_of(units: list[str], file: PackedVolumes) -> dict[Key, Value]:
    values: dict[Key, Value] = {}
    for unit in units:
        values |= file.of_unit(unit)
    return values
