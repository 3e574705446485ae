"""What is derived from the site's secret keys."""

import base64
from collections.abc import Sequence

from cryptography.fernet import Fernet, MultiFernet
from django.conf import settings
from django.utils.crypto import salted_hmac


def site_keys() -> list[str]:
    """Return the secret key, followed by any earlier ones."""
    return [settings.SECRET_KEY, *map(str, settings.SECRET_KEY_FALLBACKS)]


def cipher_for(keys: Sequence[str]) -> MultiFernet:
    """Return the cipher for second factors. It encrypts with the first key, and reads with any."""
    derived = [salted_hmac("p232.second-factor", "", key, algorithm="sha256") for key in keys]
    return MultiFernet([Fernet(base64.urlsafe_b64encode(key.digest())) for key in derived])


def fingerprint_of(key: str) -> str:
    """Return a digest that identifies a key without revealing it."""
    return salted_hmac("p232.key-fingerprint", "", key, algorithm="sha256").hexdigest()
