"""A signed-in person who reaches the running service over HTTP."""

import re
import time
from dataclasses import dataclass
from typing import Any

import httpx
from django.urls import reverse

from benchmarks.servers import ARRIVAL_HEADER
from benchmarks.world import PASSWORD
from claims.models import Claim

_HIDDEN_FIELD = re.compile(r'<input type="hidden" name="(\w+)" value="([^"]*)"')


@dataclass(frozen=True)
class Lodging:
    sent_at: float
    seconds: float


class Browser:
    """A signed-in person's connection. It notes each answer that is not the one expected."""

    def __init__(self, address: str, cookies: dict[str, str], errors: list[str]) -> None:
        self.errors = errors
        self.client = httpx.Client(
            base_url=address,
            cookies=cookies,
            headers={"Origin": address},
            timeout=120,
            trust_env=False,
            verify=False,  # noqa: S501 (plain HTTP, and loading certificates takes 20 ms)
        )

    def open(self, path: str, form: dict[str, Any] | None = None) -> str:
        # In production the proxy stamps this. The embedded server keeps its own time.
        headers = {ARRIVAL_HEADER: f"t={time.time()}"}
        try:
            page = self.client.request("POST" if form else "GET", path, data=form, headers=headers)
        except httpx.TransportError as error:
            self.errors.append(f"{path}: {error!r}")
            return ""
        if page.status_code != (302 if form else 200):
            self.errors.append(f"{path}: {page.status_code}")
        return page.text


def lodge(browser: Browser, draft: Claim) -> Lodging:
    """Check the answers, sign with a password, and read the confirmation."""
    check = reverse("claims:check", args=[draft.reference])
    with browser.client:
        form = dict(_HIDDEN_FIELD.findall(browser.open(check)))
        sent_at = time.time()
        # A signatory must acknowledge any warning.
        browser.open(check, form | {"acknowledged": "on", "declared": "on", "password": PASSWORD})
        lodging = Lodging(sent_at, time.time() - sent_at)
        browser.open(reverse("claims:confirmation", args=[draft.reference]))
    return lodging
