"""The child process that turns files into pages, under limits.

Each argument is a file alone in a folder, where its pages are written. The child forks for each
one, so a file that crashes its reader or runs out of time costs only its own preview, and leaves
nothing behind in memory for the next. Pages are written one at a time, and so survive that.
"""

import errno
import json
import os
import resource
import signal
import sys
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from p232site.core.errors import Refused
from p232site.files.readers import limits
from p232site.files.readers.amounts import amounts_in
from p232site.files.readers.pages import DAMAGED, LIBRARIES, ending_of, pages_of

PAGES, ENDING = "pages.jsonl", "ending.txt"


def main(paths: list[str]) -> None:
    os.nice(10)
    for library in {each for path in paths for each in LIBRARIES.get(ending_of(path), ())}:
        import_module(library)
    batch_ends = time.monotonic() + limits.SECONDS_IN_A_BATCH
    for path in map(Path, paths):
        if not (reader := os.fork()):
            _read_and_exit(path)
        if (code := os.waitstatus_to_exitcode(os.waitpid(reader, 0)[1])) == errno.ENOSPC:
            sys.exit(code)  # no fault of the file's, so fail the job and have it tried again
        if code:
            is_slow = -code in (signal.SIGXCPU, signal.SIGALRM)
            (path.parent / ENDING).write_text("It takes too long to read." if is_slow else DAMAGED)
        if time.monotonic() > batch_ends:
            return


def _read_and_exit(path: Path) -> NoReturn:
    code = 1
    try:
        _limit_this_process()
        (path.parent / ENDING).write_text(_write_pages(path), "utf-8", "replace")
        code = 0
    except OSError as error:
        code = errno.ENOSPC if error.errno in (errno.ENOSPC, errno.EDQUOT) else 1
    finally:
        os._exit(code)


def _limit_this_process() -> None:
    signal.alarm(limits.SECONDS)
    for kind, soft, hard in [
        (resource.RLIMIT_CORE, 0, 0),
        (resource.RLIMIT_CPU, limits.PROCESSOR_SECONDS, limits.PROCESSOR_SECONDS + 1),
        (resource.RLIMIT_FSIZE, 2 * limits.BYTES_WRITTEN, 2 * limits.BYTES_WRITTEN),
        (resource.RLIMIT_AS, limits.MEMORY, limits.MEMORY),
    ]:
        with suppress(ValueError):  # a lower limit is in force, or the system cannot cap memory
            resource.setrlimit(kind, (soft, hard))


def _write_pages(path: Path) -> str:
    """Write the file's pages, and return why it stopped short, or "" if it did not."""
    written = number = 0
    with (path.parent / PAGES).open("w", buffering=1) as index:
        try:
            for number, page in enumerate(pages_of(path.name, path.read_bytes()), start=1):
                written += len(page.picture) + len(page.text)
                if number > limits.PAGES or written > limits.BYTES_WRITTEN:
                    return "It is too long to show in full."
                if page.picture:
                    (path.parent / f"{number}.webp").write_bytes(page.picture)
                text, label = _storable(page.text), _storable(page.label)[:300]
                amounts = amounts_in(text, in_cells=page.kind == "table")
                print(json.dumps([page.kind, text, label, amounts]), file=index)
        except Refused as refusal:
            return str(refusal)
    return "" if number else "It is empty."


def _storable(text: str) -> str:
    """Drop what a database refuses: null characters, and halves of a surrogate pair."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "")
    return text.encode(errors="replace").decode()


if __name__ == "__main__":
    main(sys.argv[1:])
