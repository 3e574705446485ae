from datetime import UTC, datetime
from typing import Any

from celery import beat

from p232site.jobs.worker import broker

_LONG_AGO = datetime(2001, 3, 27, tzinfo=UTC)


class Scheduler(beat.Scheduler):
    """A Celery beat scheduler with no state file, since every scheduled task is safe to repeat."""

    producer: Any = None  # unused: `broker.send` connects without waiting for the broker

    def merge_inplace(self, b: dict[str, Any]) -> None:
        # Whatever fell due while the service was off is done as soon as it is back.
        super().merge_inplace({name: b[name] | {"last_run_at": _LONG_AGO} for name in b})

    def apply_entry(self, entry: Any, producer: object = None) -> None:
        from p232site.jobs.worker import heartbeat

        heartbeat.beat(heartbeat.SCHEDULER)
        broker.send(entry.task)
