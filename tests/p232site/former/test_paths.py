"""Released names keep working where they were, and nothing in the project uses one."""

import ast
import subprocess
import sys
from importlib import import_module
from importlib.util import find_spec

import pytest

from p232site.former import importer
from p232site.former.importer import THE_REST, destinations
from p232site.former.paths import RENAMED
from tests.support.needs import ROOT
from tests.support.service import own_environment

OLD = destinations()


@pytest.mark.parametrize("old", OLD)
def test_an_old_path_gives_the_same_object_with_a_warning(old):
    for name, new in OLD[old].items():
        names = vars(import_module(new)).keys() - OLD[old].keys()
        name = name or min(each for each in names if not each.startswith("_"))
        today = getattr(import_module(new), RENAMED.get(new, {}).get(name, name))
        with pytest.warns(DeprecationWarning, match=f"{old}.{name} has moved to {new}"):
            assert import_module(old).__getattr__(name) is today


def test_each_renamed_name_gives_the_same_object_with_a_warning():
    for path, names in RENAMED.items():
        module = import_module(path)
        for old, new in names.items():
            with pytest.warns(DeprecationWarning, match=f"{path}.{old} has moved to {path}.{new}"):
                assert getattr(module, old) is vars(module)[new]


def test_a_renamed_name_works_in_its_module_and_at_the_modules_old_path(monkeypatch, tmp_path):
    (tmp_path / "tariffs.py").write_text("def unit_rate(): ...")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(RENAMED, "tariffs", {"rate": "unit_rate"})
    monkeypatch.setitem(importer._DESTINATIONS, "old_tariffs", {THE_REST: "tariffs"})
    for path in ["tariffs", "old_tariffs"]:
        with pytest.warns(DeprecationWarning, match=f"^{path}.rate has moved to tariffs.unit_rate"):
            assert import_module(path).rate is import_module("tariffs").unit_rate
        assert not hasattr(import_module(path), "nothing")


def test_a_name_that_never_existed_is_still_an_error():
    with pytest.raises(AttributeError, match=r"'claims\.diary' has no attribute 'nothing'"):
        import_module("claims.diary").nothing  # noqa: B018
    assert find_spec("claims.nothing") is None


def test_a_program_with_no_django_settings_can_import_an_old_path(tmp_path):
    program = (
        "from pricing.shares import read_shares\n"
        "from p232site.market import periods\n"
        "from p232site.core.collector import uncollected\n"
        "print(periods.USUAL_PERIODS)"
    )
    ran = subprocess.run(
        [sys.executable, "-c", program],
        env=own_environment(tmp_path),
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert ran.stdout == "48\n"
    assert "<string>:1: DeprecationWarning: pricing.shares.read_shares has moved" in ran.stderr


def is_old(module, name):
    moved = OLD.get(module, {})
    has_moved = name in moved or THE_REST in moved or THE_REST in OLD.get(f"{module}.{name}", {})
    return has_moved or name in RENAMED.get(module, {})


@pytest.mark.slow
def test_nothing_in_the_project_imports_an_old_path():
    folders = ["p232site", "pricing", "claims", "committee", "benchmarks", "tests"]
    files = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    found = [
        f"{path}: {node.module}.{alias.name}"
        for path in files
        if not path.name.endswith("_release_site.py")  # which that release runs
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
        if is_old(node.module, alias.name)
    ]
    assert (len(files) > 500, found) == (True, [])
