"""Secrets that an installation makes for itself."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path


def stored_secret(path: Path) -> str:
    """Return the secret at `path`, made on first use. Processes that race all get the same one."""
    if not path.exists():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as candidate:
            candidate.write(secrets.token_urlsafe(50))
            candidate.flush()
            os.fsync(candidate.fileno())
            with suppress(FileExistsError):
                os.link(candidate.name, path)
    return path.read_text().strip()
