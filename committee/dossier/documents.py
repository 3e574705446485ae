"""A claim's whole file as one ZIP archive, which can be read and checked without this service."""

import hashlib
import json
import tempfile
from collections.abc import Iterator
from datetime import datetime
from io import BytesIO
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.core.serializers.json import DjangoJSONEncoder
from django.template import Context, Engine

from claims.models import Claim
from claims.schedules.documents.exports import schedule_csv
from committee.dossier.queries.audit_entries import history_of
from committee.dossier.queries.contents import Contents
from p232site.accounts.models import User
from p232site.core.context import site
from p232site.core.digests import digest_of
from p232site.core.errors import Refused
from p232site.files.tables import csv_bytes

_HISTORY = ["sequence", "at", "action", "actor_id", "actor", "details", "previous_hash", "hash"]


def write_archive(claim: Claim, *, by: User, now: datetime) -> tuple[IO[bytes], str]:
    """Write the archive to a temporary file. Return that, and the SHA-256 of its checksum list."""
    contents, checksums = Contents(claim), {}
    target = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    with ZipFile(target, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for path, source in _members(claim, contents, by, now):
            digest = hashlib.sha256()
            with source, archive.open(f"{claim}/{path}", "w") as member:
                while chunk := source.read(1024 * 1024):
                    digest.update(chunk)
                    member.write(chunk)
            checksums[path] = digest.hexdigest()
            if path in contents.files and contents.files[path].sha256 != checksums[path]:
                raise Refused(_damaged(path, "is not as it was stored"))
        listing = "".join(f"{checksum}  {path}\n" for path, checksum in checksums.items())
        archive.writestr(f"{claim}/SHA256SUMS", listing)
    target.seek(0)
    return target, digest_of(listing)


def _members(
    claim: Claim, contents: Contents, by: User, now: datetime
) -> Iterator[tuple[str, IO[bytes]]]:
    closed = {path: file for path, file in contents.files.items() if file.closed_because}
    facts = {**site(), "claim": claim, "by": by, "now": now, "closed": closed}
    readme = Engine.get_default().get_template("dossier/readme.txt")
    yield "README.txt", BytesIO(readme.render(Context(facts, autoescape=False)).encode())
    yield "audit-trail.csv", BytesIO(csv_bytes(_HISTORY, _history(claim)))
    for name, rows in contents.records.items():
        text = json.dumps(rows, cls=DjangoJSONEncoder, ensure_ascii=False, indent=2)
        yield f"records/{name}.json", BytesIO(text.encode())
    for path, schedule in contents.schedules.items():
        yield path, BytesIO(schedule_csv(schedule))
    for path, file in contents.files.items():
        if path not in closed:
            try:
                yield path, file.open()
            except FileNotFoundError as error:
                raise Refused(_damaged(path, "is missing from the file store")) from error


def _history(claim: Claim) -> Iterator[list[object]]:
    for entry in history_of(claim).select_related("actor"):
        who = [str(entry.actor_id or ""), entry.actor.name if entry.actor else ""]
        what = [json.dumps(entry.details, sort_keys=True), entry.previous_hash, entry.hash]
        yield [entry.sequence, entry.at.isoformat(), entry.action, *who, *what]


def _damaged(path: str, how: str) -> str:
    return f"Nothing was exported: {path} {how}. Ask for `p232 verify_audit` to be run."
