"""Against a stand-in for ClamAV's daemon, which speaks its protocol on loopback."""

import socketserver
import threading
from contextlib import contextmanager

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from p232site.files.actions.scanning import scan_waiting_files
from p232site.files.actions.storage import store_file
from p232site.files.views.downloads import download
from tests.support.claims import lodge, make_draft, signatory_of
from tests.support.jobs import run_jobs


class Daemon(socketserver.StreamRequestHandler):
    def handle(self):
        assert self.rfile.readline() == b"nINSTREAM\n"
        content = b""
        while size := int.from_bytes(self.rfile.read(4)):
            content += self.rfile.read(size)
        if content.endswith(b"pretend virus"):
            self.wfile.write(b"stream: Example.Test-1 FOUND\n")
        elif content == b"too large":
            self.wfile.write(b"INSTREAM size limit exceeded. ERROR\n")
        elif not self.server.is_silent:
            self.wfile.write(b"stream: OK\n")


@contextmanager
def listening(server):
    server.is_silent = False
    with server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server
        finally:
            server.shutdown()


@pytest.fixture
def daemon(db, settings):
    with listening(socketserver.TCPServer(("127.0.0.1", 0), Daemon)) as server:
        settings.P232_CLAMAV = f"127.0.0.1:{server.server_address[1]}"
        yield server


def upload(content):
    return store_file(SimpleUploadedFile("a.txt", content), name="a.txt", now=timezone.now())


def why_closed(*files):
    for file in files:
        file.refresh_from_db()
    return [file.closed_because for file in files]


def test_an_upload_opens_only_once_the_scanner_has_passed_all_of_it(daemon):
    clean, infected = upload(b"invoice"), upload(b"x" * 600_000 + b"pretend virus")
    with pytest.raises(PermissionDenied, match="waiting for a virus scan"):
        download(clean)
    run_jobs()
    assert why_closed(clean, infected) == ["", "The virus scanner has blocked it."]
    assert download(clean).getvalue() == b"invoice"
    assert why_closed(store_file(b"our own", name="notice.pdf", now=timezone.now())) == [""]


def test_no_verdict_leaves_a_file_closed_until_the_sweep_gets_one(daemon):
    refused, later = upload(b"too large"), upload(b"invoice")
    daemon.is_silent = True
    scan_waiting_files()
    assert all(why_closed(refused, later))
    daemon.is_silent = False
    scan_waiting_files()
    assert why_closed(refused, later) == ["It is waiting for a virus scan.", ""]


def test_earlier_uploads_close_when_a_scanner_is_set_up_and_a_virus_stays_blocked(
    db, settings, tmp_path_factory
):
    clean, infected = upload(b"invoice"), upload(b"pretend virus")
    assert not any(why_closed(clean, infected))
    settings.P232_CLAMAV = path = str(tmp_path_factory.mktemp("av") / "socket")
    scan_waiting_files()  # nothing is listening yet
    assert all(why_closed(clean, infected))
    with listening(socketserver.UnixStreamServer(path, Daemon)):
        scan_waiting_files()
    assert why_closed(clean) == [""]
    settings.P232_CLAMAV = ""
    assert all(why_closed(infected))


def test_a_claim_can_be_lodged_while_its_evidence_waits_for_the_scanner(daemon, client_for):
    claim = make_draft()
    client = client_for(signatory_of(claim.party))
    sent = {"uploads": SimpleUploadedFile("gas.txt", b"Gas"), "description": "Gas", "kind": "other"}
    client.post(reverse("claims:evidence", args=[claim.reference]), sent)
    evidence = lodge(claim).evidence.get(file__name="gas.txt")
    page = client.get(reverse("claims:evidence_file", args=[claim.reference, evidence.pk]))
    assert page.status_code == 403
    assert "waiting for a virus scan" in page.text
