"""Against real daemons of the test's own, or stand-ins for them, on loopback."""

import getpass
import json
import os
import ssl
import subprocess
import sys
import threading
import zipfile
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from io import BytesIO
from urllib.parse import urlsplit

import pyrage
import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connection
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfWriter

from committee.decisions.apps import check_seal
from p232site.audit.actions import trail
from p232site.files.actions.scanning import scan_file
from p232site.files.actions.storage import store_file
from p232site.files.adapters.clamav_trial import faults_in_scanner
from p232site.files.documents.pdf import render_pdf
from p232site.files.documents.sealing import SealUnavailable, sealed
from p232site.jobs.models import Job
from p232site.jobs.worker import runner
from p232site.operations.queries import verify
from tests.support import casework, claims
from tests.support.committee import a_secretary
from tests.support.jobs import owe_mail, process_environment, run_jobs, wait_until
from tests.support.needs import ROOT, has_font, lacking, need_pango, program
from tests.support.seals import write_certificate
from tests.support.servers import blocks_in_manual, free_port, is_listening
from tests.support.service import own_environment, p232, serving, signed_in_client


def setting(name, folder, **variables):
    script = f"from p232site import settings; print(settings.{name})"
    command, environment = [sys.executable, "-c", script], own_environment(folder, **variables)
    return subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, text=True)


def test_a_secret_may_begin_with_a_dollar(tmp_path):
    used_before = setting("SECRET_KEY", tmp_path).stdout.strip()
    keys = setting("SECRET_KEY, settings.SECRET_KEY_FALLBACKS", tmp_path, P232_SECRET_KEY="$abc")
    assert keys.stdout.strip() == f"$abc ['{used_before}']"


@pytest.mark.parametrize(
    ("name", "url"),
    [
        ("DATABASE_URL", "postgres://me:hunter/two@127.0.0.1/p232"),
        ("REDIS_URL", "redis://:hunter#two@127.0.0.1/0"),
        ("EMAIL_URL", "smtp+tls://me:123/hunter@127.0.0.1:587"),
    ],
)
def test_a_password_that_breaks_its_address_is_not_quoted(tmp_path, name, url):
    said = p232("check", environment=own_environment(tmp_path, **{name: url})).stderr
    assert f"{name} seems to have /, ? or # in its password" in said
    assert "hunter" not in said


@pytest.mark.standalone
def test_the_broker_does_not_trust_just_any_certificate(servers):
    folder, port = servers.folder, free_port()
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost"
    request += " -addext subjectAltName=DNS:localhost -keyout key.pem -out cert.pem"
    subprocess.run([program("openssl"), *request.split()], cwd=folder, check=True)
    options = f"--bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no"
    options += " --tls-cert-file cert.pem --tls-key-file key.pem"
    servers.start([program("redis-server"), *options.split()])
    wait_until(lambda: is_listening(port))

    def ping(query=""):
        script = (
            "from p232site.celery import app; app.connection().ensure_connection(max_retries=0)"
        )
        environment = own_environment(folder, REDIS_URL=f"rediss://localhost:{port}/0{query}")
        command = [sys.executable, "-c", script]
        return subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, text=True)

    assert ssl.SSLCertVerificationError.__name__ in ping().stderr
    assert ping(f"?ssl_ca_certs={folder}/cert.pem").returncode == 0


def clamd(servers, settings, configuration):
    folder, port = servers.folder, free_port()
    (folder / "signatures").mkdir(exist_ok=True)
    (folder / "signatures/ours.ndb").write_text(f"P232.Test:0:*:{b'a made-up virus'.hex()}\n")
    basics = f"Foreground yes\nTCPAddr 127.0.0.1\nTCPSocket {port}\n"
    (folder / f"{port}.conf").write_text(
        f"{basics}DatabaseDirectory {folder}/signatures\n{configuration}"
    )
    servers.start([program("clamd"), f"--config-file={folder}/{port}.conf"])
    wait_until(lambda: is_listening(port))
    settings.P232_CLAMAV = f"127.0.0.1:{port}"


def test_clamav_must_be_set_up_as_the_manual_says(servers, settings):
    # Of two lines that set the same thing, clamd keeps the first.
    clamd(servers, settings, "StreamMaxLength 1M\nStreamMaxLength 250M\n")
    encrypted, over_limits, too_small = faults_in_scanner(2)
    assert "AlertEncrypted" in encrypted
    assert "AlertExceedsMax" in over_limits
    assert "will not scan 2 MB" in too_small


def test_clamav_as_the_manual_has_it_passes_only_what_it_has_read(servers, settings):
    clamd(servers, settings, *blocks_in_manual("clamd"))
    assert list(faults_in_scanner(settings.P232_EVIDENCE_MB)) == []
    writer = PdfWriter(clone_from=BytesIO(render_pdf("pdf/base.html", {})))
    writer.encrypt("a password", algorithm="AES-256")
    writer.write(buffer := BytesIO())
    locked, verdicts = buffer.getvalue(), []
    for content in (b"An invoice", b"It holds a made-up virus.", locked):
        stored = store_file(SimpleUploadedFile("a.txt", content), name="a", now=timezone.now())
        scan_file(stored.pk)
        stored.refresh_from_db()
        verdicts.append(stored.scan)
    assert verdicts == ["clean", "infected", "unread"]
    assert "with no password" in stored.closed_because


def work_once():
    while job := runner.take_next_job(timezone.now()):
        runner.run(job)


def test_a_refused_address_is_tried_once_and_holds_up_nobody(servers, settings, client_for):
    server = servers.mail()
    server.unwanted = {"gone@example.org": "550 No such user", "full@example.org": "452 Full"}
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    gone, full = map(owe_mail, server.unwanted)
    work_once()
    gone.refresh_from_db()
    full.refresh_from_db()
    assert (gone.state, gone.attempts, full.state) == ("failed", 1, "waiting")
    reset = owe_mail()
    later = Job.objects.create(function="other", created_at=timezone.now(), due_at=timezone.now())
    assert list(Job.objects.filter(pk__in=[reset.pk, later.pk]).in_turn()) == [reset, later]
    assert "mail was refused: gone@example.org" in client_for(a_secretary()).get("/console/").text


class Postmark(BaseHTTPRequestHandler):
    def do_POST(self):
        sent = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.received.append((self.headers["X-Postmark-Server-Token"], sent))
        self.send_response(200)
        self.end_headers()
        reply = {"ErrorCode": 0, "Message": "OK", "MessageID": "theirs", "To": sent["To"]}
        self.wfile.write(json.dumps(reply).encode())


def test_mail_can_go_through_a_providers_api(transactional_db):
    job = owe_mail()
    with HTTPServer(("127.0.0.1", 0), Postmark) as server:
        server.received = []
        threading.Thread(target=server.handle_request, daemon=True).start()
        environment = process_environment() | {
            "EMAIL_URL": "anymail://postmark",
            "ANYMAIL_POSTMARK_SERVER_TOKEN": "dummy",
            "ANYMAIL_POSTMARK_API_URL": f"http://127.0.0.1:{server.server_port}/",
            "no_proxy": "127.0.0.1",
        }
        script = f"from p232site.jobs.actions.mail import *; send_mail('{job.arguments[0]}')"
        assert p232("shell", "-c", script, environment=environment).returncode == 0
    [(token, sent)] = server.received
    assert (token, sent["To"]) == ("dummy", "pat@example.org")
    assert job.arguments[0] in {h["Name"]: h["Value"] for h in sent["Headers"]}["X-P232-Message"]


def test_an_expired_certificate_seals_nothing(settings, tmp_path):
    write_certificate(tmp_path / "seal.p12", passphrase=b"open")
    settings.P232_SEAL_CERTIFICATE, settings.P232_SEAL_PASSPHRASE = tmp_path / "seal.p12", "open"
    with time_machine.travel(timezone.now() + timedelta(days=40)):
        assert [each.id for each in check_seal()] == ["decisions.I001"]
    with time_machine.travel(timezone.now() + timedelta(days=61)):
        assert [each.id for each in check_seal()] == ["decisions.E001"]
        with pytest.raises(SealUnavailable, match="is valid only from"):
            sealed(b"%PDF-1.7", reason="A notice")


def test_a_notice_keeps_its_amounts_on_the_page_in_any_script(db, tmp_path):
    if not (has_font("zh") and has_font("hi")):
        lacking("fonts with Chinese and Devanagari")
    claim = claims.make_lodged()
    casework.adjust(claim, "fuel", "3210", reason=f"See {'invoice_' * 30}.pdf, 发票 and चालान.")
    casework.determine(claim)
    run_jobs()
    with claim.outcomes.get().notice.open() as notice:
        (tmp_path / "notice.pdf").write_bytes(notice.read())
    text = subprocess.check_output([program("pdftotext"), "notice.pdf", "-"], cwd=tmp_path).decode()
    fonts = subprocess.check_output([program("pdffonts"), "notice.pdf"], cwd=tmp_path).decode()
    assert text.count("£790.00") >= 3  # it leaves out whatever is off the page
    assert "发票" in text
    assert "Devanagari" in fonts


def test_a_dossier_unzips_whatever_its_files_are_called(db, client_for, tmp_path):
    claims.attach(draft := claims.make_draft(), f"{'請求書' * 40}.txt", b"Long name")
    page = client_for(a_secretary()).get(
        reverse("console:claim_whole_file", args=[claims.lodge(draft)])
    )
    zipfile.ZipFile(BytesIO(page.getvalue())).extractall(tmp_path)
    assert [path.read_bytes() for path in tmp_path.rglob("請求書*.txt")] == [b"Long name"]


@pytest.mark.postgresql
def test_the_audit_record_verifies_and_is_backed_up_behind_pgbouncer(servers):
    person, port = a_secretary(), free_port()
    trail.record_each("account.tried", [(person, {})] * 5500, by=None, at=timezone.now())
    real, name = urlsplit(os.environ["DATABASE_URL"]), connection.settings_dict["NAME"]
    target = (
        f"host={real.hostname} port={real.port or 5432} user={real.username or getpass.getuser()}"
    )
    target += f" password={real.password}" * bool(real.password)
    (servers.folder / "pool.ini").write_text(
        f"[databases]\n{name} = {target}\n[pgbouncer]\nlisten_addr = 127.0.0.1\n"
        f"listen_port = {port}\nunix_socket_dir =\nauth_type = any\npool_mode = transaction\n"
        "server_reset_query_always = 1\n"
    )
    as_nobody = ["--user=nobody"] * (os.geteuid() == 0)  # it will not run as root
    pooler = servers.start([program("pgbouncer"), *as_nobody, "pool.ini"])
    wait_until(lambda: is_listening(port) or pooler.process.poll() is not None)
    environment = process_environment() | {
        "DATABASE_URL": f"postgres://any@127.0.0.1:{port}/{name}"
    }
    assert "Entries: 5,50" in p232("verify_audit", environment=environment).stdout
    assert p232("backup", servers.folder / "b.zip", environment=environment).returncode == 0


class ReadOnlyBucket(BaseHTTPRequestHandler):
    def do_PUT(self):
        self.send_error(403)

    def do_GET(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(b"<ListBucketResult/>")


def test_a_read_only_bucket_is_not_ready(db, settings, client, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for name in ("AWS_CONFIG_FILE", "AWS_SHARED_CREDENTIALS_FILE"):
        monkeypatch.setenv(name, os.devnull)
    with HTTPServer(("127.0.0.1", 0), ReadOnlyBucket) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        options = {"bucket_name": "files", "access_key": "dummy", "secret_key": "dummy"}
        options |= {"endpoint_url": f"http://127.0.0.1:{server.server_port}", "region_name": "x"}
        bucket = {"BACKEND": "p232site.files.adapters.s3.Bucket", "OPTIONS": options}
        settings.STORAGES = settings.STORAGES | {"default": bucket}
        reply = client.get("/ready/")
        server.shutdown()
    assert (reply.status_code, reply.json()["files"]) == (503, False)


@pytest.mark.slow
def test_an_encrypted_backup_opens_only_with_its_key(transactional_db, tmp_path):
    claims.make_lodged()
    key, backup = pyrage.x25519.Identity.generate(), tmp_path / "p232.zip.age"
    call_command("backup", backup, f"--encrypt-to={key.to_public()}")
    assert b"manifest.json" not in backup.read_bytes()
    (tmp_path / "right").write_text(f"# a comment\n{key}\n")
    (tmp_path / "wrong").write_text(str(pyrage.x25519.Identity.generate()))

    def restore(*options):
        return p232("restore", backup, *options, environment=own_environment(tmp_path / "new"))

    assert "is encrypted" in restore().stderr
    assert "does not open" in restore("--identity", tmp_path / "wrong").stderr
    restored = restore("--identity", tmp_path / "right").stdout
    assert f"{verify().entries} entries verify" in restored
    assert not list((tmp_path / "new").glob("*.part"))


@pytest.mark.slow
def test_it_starts_and_signs_in_at_the_lowest_versions_declared(tmp_path):
    python = ROOT / ".venv/lowest/bin/python"
    if not (python.parents[1] / "installed").exists():
        lacking("`make .venv/lowest/installed`")
    need_pango()
    write_certificate(tmp_path / "seal.p12", passphrase=b"open")
    environment = own_environment(tmp_path / "data", P232_DEMO_PASSWORD="a long password")
    extras = (
        "import django; django.setup(); import anymail, pyrage, p232site.files.adapters.s3;"
        "from p232site.files.documents import pdf, sealing;"
        "assert b'/Sig' in sealing.sealed(pdf.render_pdf('pdf/base.html', {}), reason='A trial')"
    )
    sealing = {"P232_SEAL_CERTIFICATE": str(tmp_path / "seal.p12"), "P232_SEAL_PASSPHRASE": "open"}
    sealing |= {"DJANGO_SETTINGS_MODULE": "p232site.settings"}
    variables = own_environment(tmp_path / "other", **sealing)
    subprocess.run([python, "-c", extras], env=variables, cwd=ROOT, check=True)
    with (
        serving("demo", environment=environment, program=(python, ROOT / "manage.py")) as service,
        signed_in_client(service.url, "secretary@example.org", "a long password") as office,
    ):
        assert "Live events" in office.get("/console/").text
        assert office.get("/api/v1/totals").json()["items"]
