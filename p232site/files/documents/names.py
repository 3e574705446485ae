"""A file's name, made safe to keep and to send."""

import unicodedata
from pathlib import PurePath, PureWindowsPath

_LONGEST_STEM = 150


def safe_name(name: str) -> str:
    """Return the name with no folder, and no control or text-direction characters."""
    visible = "".join(c for c in name if not unicodedata.category(c).startswith("C"))
    path = PurePath(PureWindowsPath(visible).name.strip(" .") or "file")
    return path.stem[:_LONGEST_STEM] + path.suffix[:20]
