"""Testing ClamAV's settings. By default it passes as clean any file that it cannot look inside."""

import tempfile
from collections.abc import Iterator
from io import BytesIO
from zipfile import ZipFile

from p232site.core.errors import Refused
from p232site.files.adapters.clamav import virus_in

_NESTING_BEYOND_SCAN_LIMIT = 110


def faults_in_scanner(largest_megabytes: int) -> Iterator[str]:
    try:
        if not virus_in(BytesIO(_marked_as_encrypted(_zipped(b"Nothing harmful." * 8)))):
            yield "ClamAV passes an encrypted archive unscanned. Set AlertEncrypted yes."
        nested = b"Nothing harmful."
        for _ in range(_NESTING_BEYOND_SCAN_LIMIT):
            nested = _zipped(nested)
        if not virus_in(BytesIO(nested)):
            yield "ClamAV passes what is over its limits unscanned. Set AlertExceedsMax yes."
        if not _scans_file_of(largest_megabytes):
            yield (
                f"ClamAV will not scan {largest_megabytes} MB. Raise its StreamMaxLength, "
                "MaxFileSize and MaxScanSize where clamd.conf first sets them."
            )
    except (OSError, Refused) as error:
        yield f"ClamAV does not answer at P232_CLAMAV ({error})."


def _scans_file_of(megabytes: int) -> bool:
    with tempfile.TemporaryFile() as blank:
        blank.truncate(megabytes * 2**20)
        try:
            return virus_in(blank) is None
        except Refused:
            return False


def _zipped(content: bytes) -> bytes:
    with ZipFile(packed := BytesIO(), "w") as archive:
        archive.writestr("inner", content)
    return packed.getvalue()


def _marked_as_encrypted(archive: bytes) -> bytes:
    """Set a ZIP's "encrypted" flags, which are all ClamAV checks. Python cannot encrypt a ZIP."""
    marked = bytearray(archive)
    marked[6] |= 1
    marked[archive.rindex(b"PK\x01\x02") + 8] |= 1
    return bytes(marked)
