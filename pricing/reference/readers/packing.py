"""Volumes kept unit by unit, in a fifth of the memory that a `dict` of them takes."""

from collections.abc import Iterator, Mapping, MutableMapping

from pricing.reference.readers.reading import Key, Value


class PackedVolumes(MutableMapping[Key, Value]):
    """Maps a day, period and BM Unit to a value. The units share one object for each period."""

    def __init__(self, values: Mapping[Key, Value] | None = None) -> None:
        self.by_unit: dict[str, dict[Key, Value]] = {}
        self._periods: dict[Key, Key] = {}
        self.update(values or {})

    def of_unit(self, unit: str) -> dict[Key, Value]:
        return {(*period, unit): value for period, value in self.by_unit.get(unit, {}).items()}

    def __getitem__(self, key: Key) -> Value:
        return self.by_unit[key[2]][key[:2]]

    def __setitem__(self, key: Key, value: Value) -> None:
        period = key[:2]
        self.by_unit.setdefault(key[2], {})[self._periods.setdefault(period, period)] = value

    def __delitem__(self, key: Key) -> None:
        del self.by_unit[key[2]][key[:2]]

    def __iter__(self) -> Iterator[Key]:
        return ((day, n, unit) for unit, periods in self.by_unit.items() for day, n in periods)

    def __len__(self) -> int:
        return sum(map(len, self.by_unit.values()))
