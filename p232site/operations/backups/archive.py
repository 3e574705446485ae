"""The backup's format.

manifest.json        what follows, with a digest of each part
tables/NAME.jsonl    a JSON array for each row
files/KEY            each stored file, as it is
keys/secret-key      and keys/old-secret-keys, one to a line
"""

import hashlib
import json
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from p232site.core.digests import digest_of_file
from p232site.core.errors import Refused

FORMAT = 1
MANIFEST = "manifest.json"
KEY = "keys/secret-key"
OLD_KEYS = "keys/old-secret-keys"


@dataclass
class Table:
    columns: list[str]
    rows: int
    digest: str


@dataclass
class Manifest:
    format: int
    made_at: str
    rehearsal: bool
    migrations: list[str]
    tables: dict[str, Table] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)  # the SHA-256 of each, by storage key

    def __str__(self) -> str:
        rows = sum(table.rows for table in self.tables.values())
        return f"{rows:,} rows in {len(self.tables)} tables, {len(self.files):,} files and the keys"


def summarise(columns: list[str], lines: Iterable[bytes]) -> Table:
    """Count and hash a table's rows. The digest is a sum, so row order does not matter."""
    rows = total = 0
    for line in lines:
        rows += 1
        total += int.from_bytes(hashlib.sha256(line).digest())
    return Table(columns, rows, f"{total % 2**256:064x}")


@contextmanager
def open_backup(path: Path) -> Iterator[tuple[ZipFile, Manifest]]:
    """Open a backup, after checking every part of it against its manifest."""
    try:
        archive = ZipFile(path)
    except OSError as error:
        raise Refused(f"{path} cannot be read ({error.strerror}).") from error
    except (BadZipFile, NotImplementedError, ValueError) as error:
        raise Refused(f"{path} is not a p232 backup, or is not all there.") from error
    with archive:
        manifest = _read_manifest(archive)
        _check_parts(archive, manifest)
        yield archive, manifest


def is_backup(path: Path) -> bool:
    try:
        with ZipFile(path) as archive:
            return {MANIFEST, KEY} <= set(archive.namelist())
    except (BadZipFile, OSError):
        return False


_UNREADABLE = (BadZipFile, EOFError, KeyError, OSError, RuntimeError, ValueError, zlib.error)


def _read_manifest(archive: ZipFile) -> Manifest:
    try:
        content = json.loads(archive.read(MANIFEST))
        if content["format"] != FORMAT:
            raise Refused(
                f"{archive.filename} is in format {content['format']}, and this version of p232 "
                f"reads format {FORMAT}. Restore it with the version that made it, or a later one."
            )
        tables = {name: Table(**table) for name, table in content.pop("tables").items()}
        return Manifest(**content, tables=tables)
    except (*_UNREADABLE, AttributeError, TypeError) as error:
        raise Refused(f"{archive.filename} is not a p232 backup, or is damaged.") from error


def _check_parts(archive: ZipFile, manifest: Manifest) -> None:
    def is_sound(part: str, expected: Table | str | None) -> bool:
        with archive.open(part) as content:
            if isinstance(expected, Table):
                return summarise(expected.columns, content) == expected
            digest = digest_of_file(content)
            return expected in (None, digest)

    parts: dict[str, Table | str | None] = {KEY: None, OLD_KEYS: None}
    parts |= {f"tables/{name}.jsonl": table for name, table in manifest.tables.items()}
    parts |= {f"files/{key}": digest for key, digest in manifest.files.items()}
    for part, expected in parts.items():
        damaged = Refused(f"{archive.filename} is damaged: {part} is not as it was written.")
        try:
            if not is_sound(part, expected):
                raise damaged
        except _UNREADABLE as error:
            raise damaged from error
