"""A real full disk and really broken uploads, against the real servers."""

import os
import re
import socket
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest
from django.core.management import call_command
from django.urls import reverse

from tests.support.accounts import enrol
from tests.support.claims import make_draft, signatory_of
from tests.support.jobs import process_environment, wait_until
from tests.support.needs import lacking, program
from tests.support.people import PASSWORD
from tests.support.servers import documented, free_port
from tests.support.service import P232, answers, own_environment, post_form, signed_in_client


def send_all_but_the_end(client, path, data, **options):
    """Returns the status line, having hung up half-way through the form's last field."""
    token = {"csrfmiddlewaretoken": client.cookies["csrftoken"]}
    request = client.build_request("POST", path, data=token | data, **options)
    head = "".join(f"{name}: {value}\r\n" for name, value in request.headers.items())
    with socket.create_connection(("127.0.0.1", request.url.port), timeout=120) as connection:
        connection.sendall(f"POST {path} HTTP/1.1\r\n{head}\r\n".encode() + request.read()[:-500])
        connection.shutdown(socket.SHUT_WR)
        return connection.makefile().readline()


@pytest.mark.standalone
def test_a_request_that_is_cut_off_changes_nothing(servers):
    """On gunicorn, which passes a body on as it comes. waitress waits for all of it."""
    claim, port = make_draft(), free_port()
    url, signatory = f"http://127.0.0.1:{port}", enrol(signatory_of(claim.party))
    servers.start(documented("gunicorn", port=port), process_environment() | {"P232_BASE_URL": url})
    wait_until(lambda: answers(url))
    statement = reverse("claims:statement", args=[claim.reference])
    evidence = reverse("claims:evidence", args=[claim.reference])
    files = [("uploads", (f"{name}.txt", b"Fuel " * 50_000)) for name in ("first", "second")]
    with signed_in_client(url, signatory.email, PASSWORD) as client:
        words = {"other_changes": "None.", "statement": "We ran. " * 200}
        assert " 400 " in send_all_but_the_end(client, statement, words)
        assert " 400 " in send_all_but_the_end(client, evidence, {"description": "F"}, files=files)
        claim.refresh_from_db()
        assert (claim.statement, claim.evidence.count()) == ("We ran the unit as instructed.", 1)
        assert (
            "2 files added" in post_form(client, evidence, {"description": "F"}, files=files).text
        )


@pytest.mark.standalone
def test_a_full_disk_is_named_and_leaves_no_half_written_claim(servers, tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    # A small disk that only this server can see, and that goes when it does.
    private = [program("unshare"), "--map-root-user", "--mount", "sh", "-c"]
    private += [f'mount -t tmpfs -o size=16m small {disk} && exec "$@"', "sh"]
    if subprocess.run([*private, "true"], capture_output=True).returncode:
        lacking("leave to mount a small disk of its own")

    claim, port = make_draft(), free_port()
    url, signatory = f"http://127.0.0.1:{port}", enrol(signatory_of(claim.party))
    call_command("backup", tmp_path / "backup.zip")
    script = f'"$@" restore backup.zip && exec "$@" serve --port={port}'
    environment = own_environment(disk / "data", P232_BASE_URL=url, TMPDIR=str(disk))
    server = servers.start([*private, "sh", "-c", script, "sh", *P232], environment)
    servers.callback(lambda: (server.process.terminate(), server.process.wait()))
    wait_until(lambda: answers(url))
    its_disk = Path(f"/proc/{server.process.pid}/root{disk}")

    check = reverse("claims:check", args=[claim.reference])
    evidence = reverse("claims:evidence", args=[claim.reference])
    with signed_in_client(url, signatory.email, PASSWORD) as client:
        seen = re.search(r'name="seen" value="(\w+)"', client.get(check).text)[1]
        form = {"seen": seen, "declared": "on", "password": PASSWORD}
        # Messages left for a worker that is still starting would be freed from the full disk.
        wait_until(lambda: all(client.get("/ready/").json().values()))
        with suppress(OSError):
            (its_disk / "ballast").write_bytes(os.urandom(16 * 2**20))

        assert client.get("/ready/").status_code == 503
        for size in (10, 150_000):  # the larger does not even fit the web server's own buffer
            files = {"uploads": ("late.txt", b"Fuel" * size)}
            page = post_form(client, evidence, {"description": "Fuel"}, files=files)
            assert re.search("No space left on device|run out of disk space", page.text)
        page = post_form(client, check, form)
        assert page.status_code == 507
        assert "run out of disk space" in page.text

        (its_disk / "ballast").unlink()
        assert len(list(its_disk.glob("data/files/*/*"))) == 1
        assert "Sign and lodge" in client.get(check).text
        # The same signature is accepted, so the draft is exactly as it was.
        assert "Claim lodged" in post_form(client, check, form).text
        receipt = reverse("claims:receipt", args=[claim.reference])
        wait_until(lambda: client.get(receipt).content.startswith(b"%PDF"))
