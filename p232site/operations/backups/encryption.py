"""Backups encrypted with age. The server holds only public keys, so it cannot open its own."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from django.conf import settings

from p232site.core.errors import Refused

_OPENING = b"age-encryption.org/v1"


def is_encrypted(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(len(_OPENING)) == _OPENING
    return False


def public_keys(recipients: Sequence[str]) -> list[Any]:
    age = _age()
    try:
        return [age.x25519.Recipient.from_str(each.strip()) for each in recipients]
    except age.RecipientError as error:
        raise Refused("--encrypt-to takes an age public key, which begins age1.") from error


def encrypt(plain: Path, target: Path, keys: list[Any]) -> None:
    age = _age()
    try:
        age.encrypt_file(str(plain), str(target), keys)
    except age.EncryptError as error:
        raise Refused(f"The backup could not be encrypted: {error}") from error
    if target.stat().st_size <= plain.stat().st_size:
        raise Refused("The encrypted backup was cut short. Is its disk full?")


@contextmanager
def decrypted(path: Path, identity: Path | None) -> Iterator[Path]:
    """Yield the path of a temporary decrypted copy, or `path` itself if it is not encrypted."""
    if not is_encrypted(path):
        yield path
        return
    if identity is None:
        raise Refused(f"{path} is encrypted. Name the file with its secret key: --identity FILE.")
    age = _age()
    with private_scratch() as plain:
        try:
            lines = identity.read_text(errors="replace").split()
            secrets = [line for line in lines if line.startswith("AGE-SECRET-KEY-")]
            age.decrypt_file(str(path), str(plain), [*map(age.x25519.Identity.from_str, secrets)])
        except (OSError, age.DecryptError, age.IdentityError) as error:
            raise Refused(f"{identity} does not open {path}, or one of them is damaged.") from error
        yield plain


@contextmanager
def private_scratch() -> Iterator[Path]:
    """Yield a temporary path in the data directory, to keep plain data off the backup's disk."""
    with tempfile.TemporaryDirectory(suffix=".part", dir=settings.P232_DATA_DIR) as folder:
        yield Path(folder, "backup.zip")


def _age() -> Any:
    try:
        return import_module("pyrage")
    except ImportError as error:
        raise Refused("Encrypted backups need pyrage: install p232[encrypt].") from error
