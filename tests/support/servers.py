"""Servers of a test's own, on loopback, which it is free to kill."""

import os
import re
import shlex
import signal
import socket
import subprocess
import sys
import uuid
from contextlib import ExitStack, closing, suppress
from email import message_from_bytes

import pytest

from tests.support.jobs import wait_until
from tests.support.needs import ROOT, need_pango, program
from tests.support.service import P232

MANUAL = ROOT / "docs/deploying.md"


def blocks_in_manual(language):
    return re.findall(rf"^```{language}\n(.*?)^```", MANUAL.read_text(), re.M | re.S)


def documented(words, *, port=8232):
    """The manual's command that has these words, ready to run."""
    lines = "".join(blocks_in_manual("sh")).splitlines()
    [line] = [line for line in lines if f" {words} " in f" {line} "]
    program, *arguments = shlex.split(line.replace("8232", str(port)))
    return [*P232, *arguments] if program == "p232" else [sys.executable, "-m", program, *arguments]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_listening(port):
    with closing(socket.socket()) as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Server:
    """A process and its children, in a group of their own."""

    def __init__(self, command, environment, log):
        self.command, self.environment, self.log = command, environment, log
        self.start()

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                self.command,
                cwd=self.log.parent,
                env=self.environment,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def kill(self):
        if self.process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()


class MailServer:
    def __init__(self, port):
        self.url, self.port = f"smtp://127.0.0.1:{port}", port
        self.messages, self.refusing, self.refusals = [], False, 0
        self.unwanted, self.reply_to_sender, self.reply_to_text = {}, None, None

    async def handle_MAIL(self, server, session, envelope, address, options):  # noqa: N802
        if not self.reply_to_sender:
            envelope.mail_from = address
        return self.reply_to_sender or "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address not in self.unwanted:
            envelope.rcpt_tos.append(address)
        return self.unwanted.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if self.refusing:
            self.refusals += 1
            return "451 Try again later"
        if self.reply_to_text:
            return self.reply_to_text
        self.messages.append(message_from_bytes(envelope.content))
        return "250 OK"


class Servers(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder, self.log = folder, folder / "servers.log"
        self.log.touch()

    def start(self, command, environment=None):
        server = Server(command, (environment or os.environ) | {"PYTHONPATH": str(ROOT)}, self.log)
        self.callback(server.kill)
        return server

    def production(self, environment, port):
        words = {"web": "gunicorn", "worker": "worker", "scheduler": "beat"}
        return {part: self.start(documented(words[part], port=port), environment) for part in words}

    def redis(self):
        port = free_port()
        options = [
            "--bind",
            "127.0.0.1",
            "--port",
            str(port),
            "--save",
            "",
            "--loglevel",
            "warning",
        ]
        server = self.start([program("redis-server"), *options])
        server.url = f"redis://127.0.0.1:{port}/0"
        wait_until(lambda: is_listening(port))
        return server

    def mail(self):
        from aiosmtpd.controller import Controller

        server = MailServer(free_port())
        controller = Controller(server, "127.0.0.1", server.port, server_hostname="localhost")
        controller.start()
        self.callback(controller.stop)
        return server

    def s3(self):
        """The variables that name an empty bucket, and that leave boto nowhere else to look."""
        import httpx

        port = free_port()
        variables = {
            "P232_FILES_URL": "s3://p232-files/live",
            "AWS_ENDPOINT_URL": f"http://127.0.0.1:{port}",
            "AWS_ACCESS_KEY_ID": "dummy",
            "AWS_SECRET_ACCESS_KEY": "dummy",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "NO_PROXY": "127.0.0.1",
            "no_proxy": "127.0.0.1",
        }
        command = [sys.executable, "-m", "moto.server", "--host=127.0.0.1", f"--port={port}"]
        server = self.start(command, os.environ | variables)
        server.variables = variables
        wait_until(lambda: is_listening(port))
        bucket = f"{variables['AWS_ENDPOINT_URL']}/p232-files"
        httpx.put(bucket, timeout=120, trust_env=False).raise_for_status()
        return server

    def postgresql_database(self):
        """The address of an empty database beside the suite's own."""
        from django.db import connection

        name = f"p232_test_{uuid.uuid4().hex}"
        connection.cursor().execute(f"CREATE DATABASE {name}")
        self.callback(lambda: connection.cursor().execute(f"DROP DATABASE {name} WITH (FORCE)"))
        return f"{os.environ['DATABASE_URL'].rsplit('/', 1)[0]}/{name}"


@pytest.fixture
def mail_server(tmp_path, settings):
    """A real SMTP server, to which this process sends its mail."""
    with Servers(tmp_path) as started:
        server = started.mail()
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        yield server


@pytest.fixture
def servers(transactional_db, tmp_path, settings):
    need_pango()
    # People made by the test sign in to the product as it is shipped.
    settings.PASSWORD_HASHERS = settings.PASSWORD_HASHERS[1:]
    with Servers(tmp_path) as started:
        yield started
    print(started.log.read_text()[-20_000:])  # noqa: T201 (pytest shows it if the test fails)
