"""Choosing the secret key for a restored site.

Before 1.1.0, a backup taken without `P232_SECRET_KEY` held a new key in place of the site's.
"""

import json
import os
from zipfile import ZipFile

from allauth.mfa.models import Authenticator
from django.conf import settings

from p232site.core.errors import Refused
from p232site.core.keys import fingerprint_of, site_keys
from p232site.operations.backups import archive
from p232site.operations.backups.archive import Manifest
from p232site.operations.keys import KeyEvidence, secrets_in
from p232site.operations.models import KeyFingerprint


def key_for(zipped: ZipFile, manifest: Manifest) -> str | None:
    """Return the key for the site: the one that it was given, or else the backup's.

    Return None if neither fits the backup's rows.
    """
    held = [zipped.read(archive.KEY).decode(), *zipped.read(archive.OLD_KEYS).decode().splitlines()]
    evidence = _evidence_in(zipped, manifest, held[0])
    if os.environ.get("P232_SECRET_KEY"):
        if evidence.fits(site_keys()):
            return settings.SECRET_KEY
        if evidence.fits(held):
            raise Refused(
                "P232_SECRET_KEY is not the backup's key, so nobody's second factor would work. "
                f"Unset it, or set it to {archive.KEY} from the backup."
            )
        raise Refused(
            "Neither P232_SECRET_KEY nor the key in this backup opens its second factors. Set "
            "P232_SECRET_KEY to the key that the service ran with or, if that is lost, unset it."
        )
    if evidence.fits(held):
        return held[0]
    return settings.SECRET_KEY if evidence.fits(site_keys()) else None


def _evidence_in(zipped: ZipFile, manifest: Manifest, key: str) -> KeyEvidence:
    if KeyFingerprint._meta.db_table in manifest.tables:
        # The version that made it checked its key first.
        return KeyEvidence(fingerprint_of(key), [])
    name = Authenticator._meta.db_table
    with zipped.open(f"tables/{name}.jsonl") as lines:
        rows = [dict(zip(manifest.tables[name].columns, json.loads(x), strict=True)) for x in lines]
    return KeyEvidence(None, secrets_in((row["user_id"], row["data"]) for row in rows))
