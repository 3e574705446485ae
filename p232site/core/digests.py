"""SHA-256 digests. Many are stored or signed, so what these functions return must never change."""

import hashlib
from typing import IO


def digest_of(text: str | bytes) -> str:
    return hashlib.sha256(text.encode() if isinstance(text, str) else text).hexdigest()


def digest_of_repr(value: object) -> str:
    """Identify a value by its `repr`, to tell later whether it has changed."""
    return digest_of(repr(value))


def digest_of_file(file: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while chunk := file.read(1024 * 1024):
        digest.update(chunk)
    return digest.hexdigest()
