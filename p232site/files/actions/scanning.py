"""Scanning uploads in the background, so that a scanner that is down never stops a lodging."""

import logging
from datetime import datetime
from uuid import UUID

from django.conf import settings
from django.utils import timezone

from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.files.adapters.clamav import ENCRYPTED, OVER_LIMIT, virus_in
from p232site.files.models import Scan, StoredFile

logger = logging.getLogger(__name__)


def scan_file(file_id: UUID | str) -> None:
    stored = StoredFile.objects.filter(pk=file_id, scan=Scan.WAITING, destroyed_at=None).first()
    if stored and settings.P232_CLAMAV:
        with stored.open() as content:
            virus = virus_in(content)
        _keep_verdict(stored, virus, timezone.now())


def scan_waiting_files() -> None:
    """Scan the files that arrived before there was a scanner, or that it failed to scan."""
    if not settings.P232_CLAMAV:
        return
    for file_id in list(StoredFile.objects.filter(scan=Scan.WAITING).values_list("pk", flat=True)):
        try:
            scan_file(file_id)
        except (FileNotFoundError, Refused) as error:
            logger.error("File %s stays closed: %s", file_id, error)
        except OSError as error:
            logger.error("Files stay closed until ClamAV answers: %s", error)
            return


@change
def _keep_verdict(stored: StoredFile, virus: str | None, now: datetime) -> None:
    verdict = Scan.INFECTED if virus else Scan.CLEAN
    if virus and virus.startswith((ENCRYPTED, OVER_LIMIT)):
        verdict = Scan.UNREAD
    if StoredFile.objects.filter(pk=stored.pk, scan=Scan.WAITING).update(scan=verdict):
        trail.record("file.scanned", subject=stored, by=None, at=now, virus=virus)
        if virus:
            logger.warning("File %s is blocked: ClamAV found %s", stored.pk, virus)
