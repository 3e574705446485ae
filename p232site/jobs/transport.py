"""kombu's filesystem transport, made to survive a writer that is killed in mid-write."""

from queue import Empty
from typing import Any

from kombu.transport import filesystem


class Channel(filesystem.Channel):
    # Fan-out keeps its routes in a file which, once left half-written, stops every process.
    supports_fanout = False

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        try:
            return super()._get(queue)
        except ValueError as half_written:
            raise Empty from half_written


class Transport(filesystem.Transport):
    Channel = Channel
