"""S3-compatible storage, which fails the way a folder does: with an OSError."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from boto3.exceptions import Boto3Error
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from storages.backends.s3 import S3Storage


@contextmanager
def _as_os_error() -> Iterator[None]:
    try:
        yield
    except (Boto3Error, BotoCoreError, ClientError) as error:
        raise OSError(errno.EIO, "the file store is unavailable") from error


class Bucket(S3Storage):  # type: ignore[misc]
    # A user is waiting for the page, and boto's default timeouts run to minutes.
    client_config = Config(
        connect_timeout=3, read_timeout=30, retries={"mode": "standard", "total_max_attempts": 2}
    )
    max_memory_size = 8 * 2**20

    def _open(self, name: str, mode: str = "rb") -> Any:
        with _as_os_error():
            opened = super()._open(name, mode)
            opened.seek(0)  # fetches it now, rather than half-way through a response
            return opened

    def _save(self, name: str, content: Any) -> Any:
        with _as_os_error():
            return super()._save(name, content)

    def exists(self, name: str) -> Any:
        with _as_os_error():
            return super().exists(name)

    def delete(self, name: str) -> None:
        """Delete a file, ignoring errors so as not to hide an earlier one. Check with `exists`."""
        with suppress(OSError), _as_os_error():
            super().delete(name)
