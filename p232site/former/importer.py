"""Keeps the old modules and names listed in `paths` importable, with a deprecation warning.

A queued job stores its function's dotted path, so jobs queued by a release also rely on this.
"""

import sys
import warnings
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

from p232site.former.paths import MOVED, RENAMED

THE_REST = ""


def destinations() -> dict[str, dict[str, str]]:
    """Return `{old module: {name: new module}}`. The name `THE_REST` stands for all others."""
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for package, rows in MOVED.items():
        for old, new in rows.items():
            module, _, names = old.partition(":")
            for name in names.split() or [THE_REST]:
                found[package + module][name] = package * new.startswith(".") + new
    return dict(found)


_DESTINATIONS = destinations()
_FOLDERS = {old.rsplit(".", up)[0] for old in _DESTINATIONS for up in range(1, old.count("."))}


def _fetch(old: str, name: str) -> object:
    moved = _DESTINATIONS.get(old, {})
    new = moved.get(name) or (old if name.startswith("_") else moved.get(THE_REST, old))
    new_name = RENAMED.get(new, {}).get(name, name)
    if (new, new_name) == (old, name) or not hasattr(module := import_module(new), new_name):
        raise AttributeError(f"module {old!r} has no attribute {name!r}")
    where = new if new_name == name else f"{new}.{new_name}"
    warnings.warn(f"{old}.{name} has moved to {where}.", DeprecationWarning, stacklevel=2)
    return getattr(module, new_name)


def _forward(module: ModuleType) -> None:
    vars(module)["__getattr__"] = partial(_fetch, module.__name__)
    if module.__name__ in _FOLDERS:
        vars(module).setdefault("__path__", [])


class _Gone:
    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        _forward(module)


class _StillHere(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _forward(module)


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not (name in _DESTINATIONS or name in _FOLDERS or name in RENAMED):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:  # a folder may be left with only its bytecode
            return ModuleSpec(name, _Gone())  # type: ignore[arg-type]
        spec.loader = _StillHere(name, spec.origin)
        return spec


def install() -> None:
    sys.meta_path.insert(0, _Finder())
