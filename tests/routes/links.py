"""Follows the links that one person is shown, and those on the pages that they lead to."""

import html
import re
from collections import deque
from functools import cache
from urllib.parse import parse_qsl, unquote, urldefrag, urljoin, urlsplit

from django.conf import settings
from django.contrib.staticfiles import finders
from django.urls import Resolver404, resolve, reverse

from claims.models import Claim
from p232site.market.models import Event
from tests.routes.table import EVERYONE, TABLE

_LINK = re.compile(r"""<a\s[^>]*?\bhref=(["'])(.*?)\1""")
_PUBLIC = {name for row in TABLE if row.who == EVERYONE.split() for name in row.routes}
# These choose what a page is. Any other parameter only picks a record, a filter or an order.
_CHOICES = {"part", "kind", "which", "stage", "ending"}


class Links:
    """Of links that differ only in naming records of the same kind and state, one is followed."""

    def __init__(self):
        self.waiting, self.seen = deque(), set()
        claims = Claim.objects.values_list("reference", "kind", "state")
        events = Event.objects.values_list("pk", "kind")
        self.likeness = {str(key): tuple(rest) for key, *rest in [*claims, *events]}
        self.shape_of = cache(self._shape_of)

    def collect(self, caller, url, response):
        """Note that the caller has opened this page, and queue its links."""
        self.seen.add(self._key(caller, url))
        if "Location" in response:
            found = [response["Location"]]
        elif "html" in response.get("Content-Type", "") and response.status_code == 200:
            found = [html.unescape(link) for _, link in _LINK.findall(response.text)]
        else:
            found = []
        for link in dict.fromkeys(found):
            target = urldefrag(urljoin(url, link.removeprefix(settings.P232_BASE_URL))).url
            if target.startswith("/") and not target.startswith("//"):
                self.waiting.append((caller, url, target))

    def faults(self):
        while self.waiting:
            caller, page, link = self.waiting.popleft()
            if (key := self._key(caller, link)) not in self.seen:
                self.seen.add(key)
                if fault := self._follow(caller, link):
                    yield f"{page} as {caller.name}: its link to {link} {fault}"

    def _follow(self, caller, link):
        if link.startswith(settings.STATIC_URL):
            return None if finders.find(link.removeprefix(settings.STATIC_URL)) else "is missing"
        response = caller.get(link)
        if response.status_code >= 400:
            return f"is answered {response.status_code}"
        to_sign_in = response.get("Location", "").startswith(reverse("account_login"))
        if to_sign_in and caller.user.is_authenticated:
            return "leads to signing in again"
        self.collect(caller, link, response)
        return None

    def _key(self, caller, url):
        name, *_ = shape = self.shape_of(url)
        who = None if name in _PUBLIC else caller.name
        return who, shape, any(secret in url for secret in caller.secrets)

    def _shape_of(self, url):
        parts = urlsplit(url)
        try:
            match = resolve(unquote(parts.path))
        except Resolver404:
            return (url,)
        values = [*match.kwargs.items(), *parse_qsl(parts.query)]
        return match.view_name, frozenset(
            (name, value if name in _CHOICES else self.likeness.get(str(value)))
            for name, value in values
        )
