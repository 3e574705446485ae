"""Things a machine may lack. A test that needs one skips with the reason, except in CI."""

import os
from pathlib import Path

import pytest
from django.db import connection

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def lacking(what):
    if os.environ.get("P232_TEST_NO_SKIPS"):
        pytest.fail(f"Needs {what}, and nothing may be skipped here.", pytrace=False)
    pytest.skip(f"Needs {what}.")


def pytest_runtest_setup(item):
    if item.get_closest_marker("postgresql") and connection.vendor != "postgresql":
        lacking("DATABASE_URL to name PostgreSQL")


@pytest.fixture(scope="session")
def shared():
    """The folder of real files and expected values, which is not ours to distribute."""
    if not (SHARED / "data").is_dir():
        lacking("the real files in ../shared")
    return SHARED
