"""Asking ClamAV's daemon about a file, with its INSTREAM command."""

import socket
from contextlib import suppress
from typing import IO

from django.conf import settings

from p232site.core.errors import Refused

# ClamAV reports these for a file that it could not scan, if it is configured to.
ENCRYPTED, OVER_LIMIT = "Heuristics.Encrypted", "Heuristics.Limits.Exceeded"
_CHUNK = 256 * 1024

_SECONDS_TO_CONNECT = 5

_SECONDS_TO_ANSWER = 120


def virus_in(content: IO[bytes]) -> str | None:
    """Scan a file, and return the name of any virus found. Only a plain "OK" counts as clean.

    Raises OSError if the daemon is not there, and Refused if it will not scan this file.
    """
    with _connect(settings.P232_CLAMAV) as daemon, daemon.makefile("rb") as replies:
        daemon.settimeout(_SECONDS_TO_ANSWER)
        # ClamAV replies and hangs up part-way through a file that is over its size limit.
        with suppress(BrokenPipeError, ConnectionResetError):
            daemon.sendall(b"nINSTREAM\n")
            while chunk := content.read(_CHUNK):
                daemon.sendall(len(chunk).to_bytes(4) + chunk)
            daemon.sendall(bytes(4))
        reply = replies.readline(1000).decode(errors="replace").strip()
    if reply == "stream: OK":
        return None
    if reply.endswith(" FOUND"):
        return reply.removeprefix("stream: ").removesuffix(" FOUND")
    if reply.endswith(" ERROR"):
        raise Refused(f"ClamAV could not scan a file: {reply}")
    raise ConnectionError("ClamAV gave no verdict.")


def _connect(address: str) -> socket.socket:
    if not address.startswith("/"):
        host, _, port = address.partition(":")
        return socket.create_connection((host, int(port or 3310)), _SECONDS_TO_CONNECT)
    daemon = socket.socket(socket.AF_UNIX)
    try:
        daemon.settimeout(_SECONDS_TO_CONNECT)
        daemon.connect(address)
    except OSError:
        daemon.close()
        raise
    return daemon
