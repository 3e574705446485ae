"""Mailing the administrators when background work goes wrong.

The scheduler does this, and sends the mail itself, so that it works without the worker or broker.
"""

import logging
import time
from datetime import datetime, timedelta

from django.db import connection
from django.utils import timezone

from p232site.accounts.models import Role, User
from p232site.jobs.actions.mail import send_at_once
from p232site.jobs.worker import routines
from p232site.operations.processes.health import Health

logger = logging.getLogger(__name__)

SECONDS_BETWEEN_LOOKS = 60
REPEAT_AFTER = timedelta(days=1)


class Watch:
    """Tells each administrator of each trouble when it begins, and daily while it lasts."""

    def __init__(self) -> None:
        self._told_at: dict[tuple[str, str], datetime] = {}

    def keep(self) -> None:
        while True:
            time.sleep(SECONDS_BETWEEN_LOOKS)  # first, to let a service that was off catch up
            try:
                self.look(timezone.now())
            except Exception:
                logger.exception("The service's health could not be read.")
            finally:
                connection.close()

    def look(self, now: datetime) -> None:
        routines.start_watching(now)
        if troubles := Health.at(now).troubles:
            for administrator in User.objects.with_role(Role.ADMINISTRATOR):
                self._tell(administrator.email, troubles, now)

    def _tell(self, address: str, troubles: dict[str, str], now: datetime) -> None:
        told = [self._told_at.get((address, key)) for key in troubles]
        if all(moment and now - moment < REPEAT_AFTER for moment in told):
            return
        try:
            send_at_once("alert", to=address, context={"troubles": list(troubles.values())})
        except Exception:
            logger.exception("An administrator was not told: %s", " ".join(troubles.values()))
        else:
            self._told_at |= {(address, key): now for key in troubles}
