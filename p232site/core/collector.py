"""Sparing Python's cycle collector searches that would find nothing."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def uncollected() -> Iterator[None]:
    """Pause it. Rows make no cycles, yet it would search them again and again."""
    # Only whoever pauses it restarts it, so threads cannot leave it off between them.
    if was_running := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


@contextmanager
def starting_up() -> Iterator[None]:
    """What a process loads as it starts lasts as long as it does, so need never be searched."""
    with uncollected():
        yield
        gc.freeze()
