"""Every `@change` function must reach the audit record, itself or through what it calls."""

import importlib
import inspect
from types import CodeType, FunctionType, ModuleType

from p232site.audit.actions import trail
from p232site.core.changes import change
from tests.support.needs import ROOT

PACKAGES = ("claims", "committee", "pricing", "p232site")

# Not actions, but steps inside one, which records the whole.
STEPS = {
    "edit_draft",
    "note_as_notified",
    "queue_mail",
    "replace_lines",
    "start_schedule",
    "store_schedule",
}


def actions():
    for package in PACKAGES:
        for path in sorted((ROOT / package).rglob("*.py")):
            if "\n@change\n" in path.read_text():
                name = ".".join(path.relative_to(ROOT).with_suffix("").parts)
                for value in vars(importlib.import_module(name)).values():
                    is_change = getattr(value, "__code__", None) is change(print).__code__
                    if is_change and value.__module__ == name:
                        yield value


def names_in(code):
    inner = [names_in(each) for each in code.co_consts if isinstance(each, CodeType)]
    return set(code.co_names).union(*inner)


def records(function, seen):
    if function is trail.record_each:
        return True
    if function in seen or not function.__module__.startswith(PACKAGES):
        return False
    seen.add(function)
    function = inspect.unwrap(function)
    names = names_in(function.__code__)
    used = [function.__globals__.get(name) for name in names]
    used += [vars(m).get(name) for m in used if isinstance(m, ModuleType) for name in names]
    return any(records(each, seen) for each in used if isinstance(each, FunctionType))


def test_every_action_records_an_entry():
    found = list(actions())
    assert len(found) > 50
    assert {each.__name__ for each in found if not records(each, set())} == STEPS


def test_every_action_is_in_an_actions_room():
    assert [each for each in actions() if "actions" not in each.__module__.split(".")] == []
