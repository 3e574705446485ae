"""The state of the background work and the file store, for the console, the metrics and the alerts.

Nothing here names a claim, a Party or a person.
"""

import logging
import shutil
import tempfile
from dataclasses import dataclass
from datetime import datetime
from typing import Self

from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, storages
from django.template.defaultfilters import pluralize

from p232site.core.london import format_moment
from p232site.jobs.models import Job
from p232site.jobs.worker import heartbeat, routines
from p232site.jobs.worker.routines import Routine

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Health:
    alive: dict[str, bool]
    stores_files: bool
    sweeps: list[Routine]
    backup: Routine
    failed_jobs: int
    overdue_jobs: int
    refused_mail: int  # counted apart from other failures, since the secretariat deals with it

    @classmethod
    def at(cls, now: datetime) -> Self:
        parts = (heartbeat.WORKER, heartbeat.SCHEDULER)
        refused = Job.objects.refused_mail()
        return cls(
            alive={part: heartbeat.is_alive(part, now) for part in parts},
            stores_files=files_can_be_stored(),
            sweeps=routines.sweeps(now),
            backup=routines.backup(now),
            failed_jobs=Job.objects.filter(state=Job.State.FAILED).exclude(pk__in=refused).count(),
            overdue_jobs=Job.objects.overdue(now - routines.GRACE).count(),
            refused_mail=refused.count(),
        )

    @property
    def troubles(self) -> dict[str, str]:
        """A sentence for each thing that is wrong, under a key that stays the same meanwhile."""
        found = {part: f"The {part} is silent." for part, alive in self.alive.items() if not alive}
        # With either of those silent, it is no news that the sweeps are behind.
        for routine in [self.backup] if found else [*self.sweeps, self.backup]:
            if not routine.is_well:
                found[routine.name] = _trouble_with(routine)
        if not self.stores_files:
            found["files"] = "The file store is full or out of reach, so nobody can send a file."
        for state, count in {"failed": self.failed_jobs, "overdue": self.overdue_jobs}.items():
            if count:
                found[state] = f"{count:,} {state} job{pluralize(count)}."
        return found


def files_can_be_stored() -> bool:
    store = storages["default"]
    try:
        if isinstance(store, FileSystemStorage):
            with tempfile.TemporaryFile(dir=store.location):
                return shutil.disk_usage(store.location).free > 2**20
        store.save("ready", ContentFile(b"ready"))  # each probe writes over the last
    except Exception:
        logger.exception("The file store takes no files.")
        return False
    return True


def _trouble_with(routine: Routine) -> str:
    what = f"failed ({routine.error})" if routine.error else "is overdue"
    if routine.succeeded_at is None:
        return f"“{routine}” {what}, and has never succeeded."
    return f"“{routine}” {what}. It last succeeded on {format_moment(routine.succeeded_at)}."
