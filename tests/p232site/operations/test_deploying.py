"""The manual's own commands, on the servers that it names."""

import os
import re
import ssl
import subprocess
import tomllib
import uuid
from urllib.parse import urlsplit

import psycopg
import pytest
from django.conf import settings
from django.db import connection
from django.urls import reverse

from tests.support.accounts import enrol
from tests.support.casework import determine
from tests.support.claims import make_draft, make_lodged, signatory_of
from tests.support.database import run_sql
from tests.support.jobs import process_environment, run_jobs, wait_until
from tests.support.needs import ROOT, program
from tests.support.pdf import pdf_text
from tests.support.people import PASSWORD
from tests.support.servers import MANUAL, blocks_in_manual, documented, free_port, is_listening
from tests.support.service import answers, own_environment, post_form, signed_in_client, web_client

DEPLOY = ROOT / "docs/deploy"


def test_the_manual_gives_every_setting_and_no_other():
    read = re.compile(r"""(?:env\.\w+|environ\.get|_url)\(\s*"((?:P232_|\w+_URL)\w*)\"""")
    packages = ("p232site", "pricing", "claims", "committee")
    sources = [path.read_text() for name in packages for path in (ROOT / name).rglob("*.py")]
    first_cells = re.findall(r"^\| (`.*?) \|", MANUAL.read_text().split("## Settings")[1], re.M)
    assert set(re.findall(r"`(\w+)`", "".join(first_cells))) == set(read.findall("".join(sources)))


def test_no_command_has_been_added_to_the_manual_without_a_test():
    lines = "".join(blocks_in_manual("sh")).splitlines()
    assert [line.split()[1] for line in lines] == [
        *("create_administrator", "serve", "migrate", "check"),
        *("p232site.wsgi", "--app", "--app", "backup", "restore", "verify_audit"),
    ]


def test_systemd_finds_no_fault_in_the_units(tmp_path):
    (tmp_path / ".venv/bin").mkdir(parents=True)
    for name in ("p232", "gunicorn", "celery"):  # it checks only that each can be run
        (tmp_path / ".venv/bin" / name).touch(mode=0o755)
    units = [
        path.name for path in DEPLOY.iterdir() if path.suffix in (".service", ".target", ".timer")
    ]
    for name in units:
        (tmp_path / name).write_text(
            (DEPLOY / name).read_text().replace("/opt/p232", str(tmp_path))
        )
    command = [program("systemd-analyze"), "verify", "--recursive-errors=no", *units]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (len(units), result.returncode) == (7, 0), result.stderr
    assert "p232" not in result.stderr


def test_the_units_run_the_manuals_commands_with_one_environment():
    services = [path.read_text() for path in DEPLOY.glob("*.service")]
    assert all("\nEnvironmentFile=/etc/p232/p232.env\n" in service for service in services)
    commands = re.findall(r"^ExecStart=/opt/p232/.venv/bin/(.*)", "".join(services), re.M)
    assert len(commands) == 4
    assert set(commands) < set("".join(blocks_in_manual("sh")).splitlines())
    names = re.findall(r"^(\w+)='[^']*'$", (DEPLOY / "p232.env").read_text(), re.M)
    assert [name for name in names if f"`{name}`" not in MANUAL.read_text()] == ["BACKUP_OPTIONS"]


def test_every_extra_is_pinned_at_the_version_that_is_tested():
    def pins(path):
        return dict(re.findall(r"^([\w.-]+)==(\S+)", path.read_text(), re.M))

    pinned = pins(DEPLOY / "requirements-extras.txt")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = {re.match(r"[\w-]+", each)[0] for [each] in project["optional-dependencies"].values()}
    assert wanted | set(pins(ROOT / "requirements.txt")) <= set(pinned)
    assert pinned.items() <= pins(ROOT / "requirements-dev.txt").items()


@pytest.mark.postgresql
def test_a_site_moves_from_sqlite_to_postgresql_and_s3_and_runs_behind_a_proxy(servers, tmp_path):
    def run(words, environment):
        command = documented(words)
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    decided = make_lodged()
    determine(decided)
    draft = make_draft(decided.event)
    claimant, drafter = enrol(signatory_of(decided.party)), enrol(signatory_of(draft.party))
    run_jobs()

    # The suite's builders fill PostgreSQL, so the small site begins as a restore too.
    original, small = process_environment(), own_environment(tmp_path / "small")
    run("backup", original)
    run("restore", small)
    run("backup", small)

    s3, mail_server, port, proxy_port = servers.s3(), servers.mail(), free_port(), free_port()
    url, redis = f"https://localhost:{proxy_port}", servers.redis()
    large = own_environment(
        tmp_path / "large",
        DATABASE_URL=database_as_in_the_manual(servers),
        EMAIL_URL=mail_server.url,
        P232_ARRIVAL_HEADER="X-Request-Start",
        P232_BASE_URL=url,
        REDIS_URL=redis.url,
        **s3.variables,
    )
    run("migrate", large)
    run("restore", large)
    assert every_row(large["DATABASE_URL"]) == every_row(original["DATABASE_URL"])
    assert (tmp_path / "large/secret-key").read_text() == settings.SECRET_KEY
    run("verify_audit", large)
    run("check", large)
    assert f"{url}/accounts/" in run("create_administrator", large)

    servers.production(large, port)
    tls = {"verify": start_proxy(servers, port, proxy_port)}
    wait_until(lambda: answers(url, "/ready/", **tls))
    with signed_in_client(url, claimant.email, PASSWORD, **tls) as client:
        outcome = decided.outcomes.get()
        notice = client.get(reverse("claims:notice", args=[decided.reference, outcome.pk]))
        with outcome.notice.open() as file:
            assert notice.content == file.read()

    with web_client(url, **tls) as client:
        client.get("/accounts/login/")
        guess = {"login": claimant.email, "password": "a guess"}
        hosts = [{"Host": f"localhost:{number}"} for number in range(1, 7)]
        pages = [post_form(client, "/accounts/login/", guess, headers=host) for host in hosts]
        assert ["too many wrong tries" in page.text for page in pages] == [False] * 5 + [True]

    with signed_in_client(url, drafter.email, PASSWORD, **tls) as client:
        check = reverse("claims:check", args=[draft.reference])
        seen = re.search(r'name="seen" value="(\w+)"', client.get(check).text)[1]
        form = {"seen": seen, "declared": "on", "password": PASSWORD}
        redis.kill()
        mail_server.refusing = True
        assert "Claim lodged" in post_form(client, check, form).text
        redis.start()
        wait_until(lambda: mail_server.refusals)
        mail_server.refusing = False
        wait_until(lambda: any(draft.reference in m["Subject"] for m in mail_server.messages))
        receipt = reverse("claims:receipt", args=[draft.reference])
        wait_until(lambda: client.get(receipt).content.startswith(b"%PDF"))
        assert draft.reference in pdf_text(client.get(receipt).content)
        run("backup", large)
        assert not (tmp_path / "large/files").exists()

        s3.kill()
        assert client.get("/ready/").json()["files"] is False
        evidence = reverse("claims:evidence", args=[draft.reference])
        files = {"uploads": ("invoice.txt", b"Fuel")}
        page = post_form(client, evidence, {"description": "Fuel"}, files=files)
        assert "invoice.txt could not be stored (the file store is unavailable)" in page.text


def database_as_in_the_manual(servers):
    """The address of a new database, for a new role that owns it and has no other privilege."""
    name, [statements] = f"p232_test_{uuid.uuid4().hex}", blocks_in_manual("sql")
    with connection.cursor() as cursor:
        for statement in statements.replace("p232", name).splitlines():
            cursor.execute(statement)
    servers.callback(run_sql, f"DROP DATABASE {name} WITH (FORCE)", f"DROP ROLE {name}")
    host = urlsplit(os.environ["DATABASE_URL"]).netloc.rpartition("@")[2]
    return f"postgres://{name}:PASSWORD@{host}/{name}"


def every_row(url):
    """As PostgreSQL itself prints them, so that the comparison owes nothing to the backup code."""
    with psycopg.connect(url) as database:
        tables = database.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
        names = {name for (name,) in tables} - {"django_migrations", "p232_cache"}
        return {
            name: sorted(database.execute(f'SELECT whole::text FROM "{name}" whole'))
            for name in names
        }


@pytest.mark.standalone
def test_the_proxy_logs_no_link_even_when_the_service_is_down(servers):
    port = free_port()
    tls = start_proxy(servers, free_port(), port)
    wait_until(lambda: is_listening(port))
    with web_client(f"https://localhost:{port}", verify=tls) as client:
        assert client.get("/accounts/invitation/a-secret/").status_code == 502
    assert "a-secret" not in servers.log.read_text()


def start_proxy(servers, port, proxy_port):
    """nginx with the manual's configuration. Returns what a client needs to trust it."""
    folder = servers.folder
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost"
    request += " -addext subjectAltName=DNS:localhost -keyout key.pem -out certificate.pem"
    subprocess.run([program("openssl"), *request.split()], cwd=folder, check=True)
    [server] = blocks_in_manual("nginx")
    for old, new in {"443": f"127.0.0.1:{proxy_port}", ":8232": f":{port}"}.items():
        server = re.sub(rf"{old}\b", new, server)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    scratch = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; events {{}}\n"
        f"http {{ access_log off; {scratch} {server.replace('/etc/p232', str(folder))} }}"
    )
    servers.start([program("nginx"), "-e", "stderr", "-c", folder / "nginx.conf"])
    return ssl.create_default_context(cafile=folder / "certificate.pem")
