import os
import re
import signal
import socket

import pytest

from p232site.core.data_directory import mark_as_rehearsal
from p232site.core.errors import Refused
from p232site.operations.models import Rehearsal
from p232site.operations.processes import database, pango
from tests.support.events import days_ago
from tests.support.jobs import wait_until
from tests.support.service import is_alive, own_environment, p232, serving, web_client

pytestmark = pytest.mark.standalone


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    return own_environment(tmp_path_factory.mktemp("real"), P232_METRICS_TOKEN="open")


@pytest.mark.slow
def test_serve_sets_itself_up_restarts_what_dies_and_stops_it_all_on_ctrl_c(environment):
    with serving("serve", environment=environment) as service, web_client(service.url) as client:
        assert "Rehearsal" not in client.get("/").raise_for_status().text
        token = {"Authorization": "Bearer open"}
        swept = re.compile(r'success_timestamp_seconds{sweep="sweep-deadlines"} [1-9]')
        wait_until(lambda: swept.search(client.get("/metrics/", headers=token).text))
        second = p232("serve", "--port=0", environment=environment)
        assert "already running" in second.stderr

        before = service.parts
        assert set(before) == {"web", "worker", "scheduler"}
        os.kill(before["web"], signal.SIGKILL)
        wait_until(lambda: service.parts.get("web") not in (None, before["web"]))
        assert client.get("/static/css/site.css").status_code == 200

        parts = service.parts.values()
        service.process.send_signal(signal.SIGINT)
        assert service.process.wait() == 0
        assert not any(map(is_alive, parts))
        assert "Traceback" not in service.output


@pytest.mark.slow
def test_even_a_killed_supervisor_leaves_nothing_running(environment):
    with serving("serve", environment=environment) as service:
        parts = service.parts.values()
        assert len(parts) == 3
        service.process.kill()
        wait_until(lambda: not any(map(is_alive, parts)))


@pytest.mark.parametrize("command", ["demo", "serve"])
def test_a_busy_port_is_named_before_anything_is_set_up(command, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        result = p232(command, "--port", port, environment=own_environment(tmp_path))
    assert result.returncode == 1
    assert f"Port {port} is in use" in result.stderr
    assert not list(tmp_path.iterdir())


def test_a_rehearsals_directory_is_never_served_as_the_real_thing(tmp_path):
    mark_as_rehearsal(tmp_path)
    result = p232("serve", "--port=0", environment=own_environment(tmp_path))
    assert result.returncode == 1
    assert "holds a rehearsal" in result.stderr


def test_nor_is_its_database_when_copied_elsewhere(db):
    Rehearsal.objects.create(seeded_at=days_ago(1))
    with pytest.raises(Refused, match="holds a rehearsal"):
        database.refuse_disguised_rehearsal()


def test_without_pango_an_ordinary_user_is_given_the_line_that_installs_it(
    tmp_path, monkeypatch, capsys
):
    for name in ("apt-get", "sudo"):
        (tmp_path / name).write_text("#!/bin/sh\nexit 1\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    monkeypatch.setattr(pango, "is_installed", lambda: False)
    pango.install()
    assert "&& sudo apt-get install -qy libpango-1.0-0" in capsys.readouterr().err
