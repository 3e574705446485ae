"""The `p232` command in a process of its own, as an operator would run it."""

import os
import re
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import httpx

from tests.support.accounts import next_code
from tests.support.jobs import wait_until
from tests.support.needs import ROOT, need_pango, program

P232 = (sys.executable, str(ROOT / "manage.py"))


def own_environment(data_dir, **variables):
    """This machine's environment, with nothing of the suite's database, broker or settings."""
    ours = re.compile(r"P232_|DJANGO_|AWS_|(DATABASE|REDIS|EMAIL)_URL|PYTHONPATH")
    kept = {name: value for name, value in os.environ.items() if not ours.match(name)}
    return kept | {"P232_DATA_DIR": str(data_dir), "P232_INSIGHTS_URL": ""} | variables


def p232(*arguments, environment, **options):
    command = [*P232, *map(str, arguments)]
    result = subprocess.run(
        command, env=environment, capture_output=True, text=True, timeout=300, **options
    )
    assert "Traceback" not in result.stderr, result.stderr
    return result


def children_of(pid):
    """Each child's id, by the last word of its command that is not a number."""
    command = [program("ps"), "-A", "-ww", "-o", "ppid=,pid=,args="]
    listing = subprocess.check_output(command, text=True)
    rows = [row for row in map(str.split, listing.splitlines()) if row[0] == str(pid)]
    return {[word for word in row if not word.isdigit()][-1]: int(row[1]) for row in rows}


def is_alive(pid):
    command = [program("ps"), "-o", "stat=", "-p", str(pid)]
    state = subprocess.run(command, capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


@dataclass
class Service:
    process: subprocess.Popen
    log: Path

    @property
    def output(self):
        return self.log.read_text()

    @property
    def url(self):
        return re.search(r"http://localhost:\d+", self.output)[0]

    @property
    def parts(self):
        return children_of(self.process.pid)


@contextmanager
def serving(command, *options, environment, program=P232):
    """`demo` or `serve` on a free port, away from the checkout, once it has said it is up."""
    need_pango()
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("w") as log:
        arguments = [*program, command, "--port=0", *map(str, options)]
        process = subprocess.Popen(arguments, cwd=folder, env=environment, stdout=log, stderr=log)
        service = Service(process, Path(log.name))
        try:
            wait_until(
                lambda: "Ctrl-C" in service.output or process.poll() is not None, seconds=300
            )
            assert process.poll() is None, service.output
            yield service
        finally:
            process.terminate()
            process.wait()
            print(service.output)  # noqa: T201 (pytest shows it if the test fails)


def web_client(url, **options):
    return httpx.Client(
        base_url=url,
        headers={"Origin": url},
        follow_redirects=True,
        timeout=120,
        trust_env=False,
        **options,
    )


def answers(url, path="/health/", **options):
    with web_client(url, **options) as client, suppress(httpx.TransportError):
        return client.get(path).status_code == 200
    return False


def post_form(client, path, data=(), **options):
    name = next(name for name in client.cookies if name.endswith("csrftoken"))
    token = {"csrfmiddlewaretoken": client.cookies[name]}
    return client.post(path, data=token | dict(data), **options)


@contextmanager
def signed_in_client(url, email, password, **options):
    with web_client(url, **options) as client:
        client.get("/accounts/login/")
        page = post_form(client, "/accounts/login/", {"login": email, "password": password})
        if "2fa" in page.url.path:
            page = post_form(client, page.url, {"code": next_code(email)})
        assert "Sign out" in page.text
        yield client
