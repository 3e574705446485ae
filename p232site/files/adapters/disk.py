import os
from pathlib import Path
from typing import IO, Any

from django.core.files.storage import FileSystemStorage


class DurableFileStorage(FileSystemStorage):
    """File storage whose `save` returns only once the file has been flushed to the disk."""

    def save(self, name: str | None, content: IO[Any], max_length: int | None = None) -> str:
        """Write to a `.part` file and rename it, so that the sweep can spot a crash's leftovers."""
        path = Path(self.path(name := self.get_available_name(name or "", max_length)))
        part = Path(self.path(f"{name}.part"))
        try:
            part = Path(self.path(super().save(f"{name}.part", content)))
            sync(part)
            part.replace(path)
        finally:
            part.unlink(missing_ok=True)
        sync(path.parent)
        sync(path.parent.parent)
        return name


def sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
