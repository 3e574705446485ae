"""Things a machine may lack. A test that needs one skips with the reason, except in CI."""

import os
import shutil
import subprocess
import sys
from importlib.abc import MetaPathFinder
from pathlib import Path

import pytest
from django.db import connection

from p232site.operations.processes import pango

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def lacking(what):
    if os.environ.get("P232_TEST_NO_SKIPS"):
        pytest.fail(f"Needs {what}, and nothing may be skipped here.", pytrace=False)
    pytest.skip(f"Needs {what}.")


def program(name):
    """The path of a program that the test cannot do without."""
    return shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin") or lacking(name)


def has_font(language):
    return bool(subprocess.check_output([program("fc-list"), f":lang={language}"]))


def need_pango():
    """Call this before starting a process that makes PDFs. `NoPango` covers this process."""
    if not pango.is_installed():
        lacking("Pango, to make PDFs")


class NoPango(MetaPathFinder):
    """Skips a test at the moment it goes to make a PDF, on a machine that cannot."""

    def find_spec(self, name, path, target=None):
        if name == "weasyprint":
            need_pango()


def pytest_configure():
    sys.meta_path.insert(0, NoPango())


def pytest_runtest_setup(item):
    if item.get_closest_marker("postgresql") and connection.vendor != "postgresql":
        lacking("DATABASE_URL to name PostgreSQL")


@pytest.fixture(scope="session")
def shared():
    """The folder of real files and expected values, which is not ours to distribute."""
    if not (SHARED / "data").is_dir():
        lacking("the real files in ../shared")
    return SHARED
