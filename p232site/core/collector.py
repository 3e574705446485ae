"""Tuning for Python's garbage collector.

Left alone, Python's cycle collector searches a large file's rows, and all that Django loads, again
and again, and finds nothing. That doubles the time to load a price file, and adds half a second to
every command.
"""

import atexit
import gc

_NEW_OBJECTS_BETWEEN_SEARCHES = 100_000  # Python's own figure is 700


def collect_rarely() -> None:
    """Make the cycle collector run less often. Each process calls this as it starts."""
    gc.set_threshold(_NEW_OBJECTS_BETWEEN_SEARCHES)
    atexit.register(gc.freeze)  # skips a last full collection at exit
