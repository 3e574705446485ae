"""A site made for one run and then removed, so that no benchmark can reach real data."""

import os
import re
import tempfile
import uuid
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from multiprocessing import get_context
from pathlib import Path
from typing import TypeVar
from urllib.parse import urlsplit

import django
import psycopg

ROOT = Path(__file__).resolve().parent.parent

_SETTING = re.compile(r"P232_|DJANGO_|AWS_|(DATABASE|REDIS|EMAIL)_URL")
_Result = TypeVar("_Result")


@contextmanager
def scratch_site(postgresql_url: str = "") -> Iterator[dict[str, str]]:
    """Yield the environment for a temporary site, with none of the caller's own settings."""
    with ExitStack() as stack:
        environment = {name: text for name, text in os.environ.items() if not _SETTING.match(name)}
        environment |= {
            "DJANGO_SETTINGS_MODULE": "p232site.settings",
            "P232_DATA_DIR": stack.enter_context(tempfile.TemporaryDirectory(prefix="p232-bench-")),
            "P232_INSIGHTS_URL": "",
            "PYTHONPATH": str(ROOT),
        }
        if postgresql_url:
            name = stack.enter_context(scratch_database(postgresql_url))
            environment["DATABASE_URL"] = _url_for_database(postgresql_url, name)
        yield environment


@contextmanager
def scratch_database(url: str, template: str = "template0") -> Iterator[str]:
    """Yield the name of a temporary database on `url`'s server. The one in `url` is not changed."""
    name = f"p232_bench_{uuid.uuid4().hex}"
    _execute(url, f"CREATE DATABASE {name} TEMPLATE {template}")
    try:
        yield name
    finally:
        _execute(url, f"DROP DATABASE {name} WITH (FORCE)")


def in_new_process(
    work: Callable[..., _Result], *arguments: object, environment: Mapping[str, str] = os.environ
) -> _Result:
    with ProcessPoolExecutor(1, get_context("spawn"), _start_django, (dict(environment),)) as pool:
        return pool.submit(work, *arguments).result()


def _start_django(environment: dict[str, str]) -> None:
    os.environ.clear()
    os.environ.update(environment)
    django.setup()


def _url_for_database(url: str, database: str) -> str:
    address = urlsplit(url)
    options = "&".join(each for each in address.query.split("&") if not each.startswith("dbname="))
    return f"{address.scheme}://{address.netloc}/{database}?{options}".removesuffix("?")


def _execute(url: str, statement: str) -> None:
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(statement)
