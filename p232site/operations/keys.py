"""Whether the secret key is the one that the database was used with."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple
from uuid import UUID

from allauth.mfa.models import Authenticator
from cryptography.fernet import InvalidToken
from django.conf import settings
from django.db import connection, models

from p232site.core.changes import changing
from p232site.core.errors import Refused
from p232site.core.keys import cipher_for, fingerprint_of, site_keys
from p232site.operations.models import KeyFingerprint


class Secret(NamedTuple):
    """An authenticator app's secret, or the seed of someone's recovery codes."""

    owner: UUID | str
    encrypted: str


class KeyEvidence(NamedTuple):
    """What a database shows of its key. Before 1.1.0, that was only what the key had encrypted."""

    fingerprint: str | None
    secrets: list[Secret]

    def fits(self, keys: Sequence[str]) -> bool:
        if self.fingerprint:
            return self.fingerprint in map(fingerprint_of, keys)
        return not self.secrets or len(self.unreadable(keys)) < len(self.secrets)

    def unreadable(self, keys: Sequence[str]) -> list[Secret]:
        cipher = cipher_for(keys)

        def opens(secret: Secret) -> bool:
            with suppress(InvalidToken):
                return bool(cipher.decrypt(secret.encrypted))
            return False

        return [secret for secret in self.secrets if not opens(secret)]


def secrets_in(authenticators: Iterable[tuple[UUID | str, dict[str, Any]]]) -> list[Secret]:
    """Return the secrets among pairs of an owner and an authenticator's data."""
    return [
        Secret(owner, data[name])
        for owner, data in authenticators
        for name in ("secret", "seed")
        if name in data
    ]


def require_key() -> None:
    """Refuse a key that does not fit the database, whichever version made it."""
    if not _evidence().fits(site_keys()):
        stored = settings.P232_DATA_DIR / "secret-key"
        source = f"P232_SECRET_KEY is not set, and the key in {stored}"
        raise Refused(
            f"{'P232_SECRET_KEY' if os.environ.get('P232_SECRET_KEY') else source} is not the key "
            "that this database was used with. Set P232_SECRET_KEY to that key or, to change keys, "
            "put it in P232_OLD_SECRET_KEYS. If it is lost, run `p232 accept_key`."
        )


def locked_out(keys: Sequence[str]) -> set[UUID | str]:
    """Return the ids of the people who have a second factor that none of these keys opens."""
    return {secret.owner for secret in _evidence().unreadable(keys)}


def missing_key_problems(keys: Sequence[str]) -> list[str]:
    """Return a sentence if the keys fit, but an earlier one that is still needed is missing."""
    if not (count := len(locked_out(keys))):
        return []
    return [
        f"The secret keys do not open the second factor of {count:,} "
        f"{'person' if count == 1 else 'people'}. Add the earlier key to P232_OLD_SECRET_KEYS or, "
        "if it is lost, reset each second factor: `p232 accept_key` lists them."
    ]


def record_key(key: str) -> None:
    """Note that the site runs with this key, which every command must have from now on."""
    digest = fingerprint_of(key)
    if _has_table(KeyFingerprint) and _fingerprint() != digest:
        with changing():
            KeyFingerprint.objects.all().delete()
            KeyFingerprint.objects.create(digest=digest)


def _evidence() -> KeyEvidence:
    authenticators = Authenticator.objects.values_list("user", "data")
    return KeyEvidence(
        _fingerprint() if _has_table(KeyFingerprint) else None,
        secrets_in(authenticators) if _has_table(Authenticator) else [],
    )


def _fingerprint() -> str | None:
    return KeyFingerprint.objects.values_list("digest", flat=True).first()


def _has_table(model: type[models.Model]) -> bool:
    return model._meta.db_table in connection.introspection.table_names()
