"""kombu's filesystem transport, made safe against messages that are only half written."""

import time
import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem
from kombu.utils.json import dumps


class Channel(filesystem.Channel):
    # Fan-out keeps its routes in a file which, once left half-written, stops every process.
    supports_fanout = False

    def _put(self, queue: str, payload: Any, **kwargs: Any) -> None:  # type: ignore[override]
        """Write a message and then rename it, since the reader takes no lock."""
        finished = Path(self.data_folder_out, f"{time.time_ns()}_{uuid.uuid4()}.{queue}.msg")
        unfinished = finished.with_suffix(".part")
        try:
            unfinished.write_text(dumps(payload))
            unfinished.replace(finished)
        finally:
            unfinished.unlink(missing_ok=True)

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        try:
            return super()._get(queue)
        except ValueError as torn_by_a_power_cut:
            raise Empty from torn_by_a_power_cut


class Transport(filesystem.Transport):
    Channel = Channel
