"""Walks every route, as every kind of person, with every method, against records that exist."""

import json
from contextlib import contextmanager
from functools import cache

import pytest
from allauth.core import context
from allauth.core.exceptions import ReauthenticationRequired
from django.contrib.auth.models import AnonymousUser
from django.contrib.messages.storage.cookie import CookieStorage
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.http import Http404, HttpResponse
from django.test import Client, RequestFactory
from django.urls import URLResolver, get_resolver, resolve, reverse
from django.utils import timezone

from p232site.audit.models import Entry
from p232site.core.arrival import ARRIVED_AT
from tests.routes.links import Links
from tests.routes.table import EVERYONE, MAY_KNOW_OF, SOUND_BODY, TABLE
from tests.routes.world import MARKUP, build_world

METHODS = ["GET", "HEAD", "OPTIONS", "POST", "PUT", "PATCH", "DELETE"]

route_to, address_of = cache(resolve), cache(reverse)


def routes(patterns=None, namespace="", inherited=()):
    """Each route's name, with the names of its parameters."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        parameters = [*inherited, *each.pattern.regex.groupindex]
        if isinstance(each, URLResolver):
            inner = f"{namespace}{each.namespace}:" if each.namespace else namespace
            yield from routes(each.url_patterns, inner, parameters)
        else:
            yield f"{namespace}{each.name}", parameters


def test_every_route_is_classified_once():
    classified = sorted(name for row in TABLE for name in row.routes)
    assert classified == sorted(dict(routes())), "Say who may use it in tests/routes/table.py."


@pytest.mark.slow
def test_each_route_admits_those_it_should_and_nobody_else(db):
    """Every link that anyone is shown on the way must open for them too."""
    people, records = build_world()
    links = Links()
    callers = {name: Caller(name, people.get(name), records, links) for name in EVERYONE.split()}
    parameters, faults = dict(routes()), []
    for row in TABLE:
        for name in row.routes:
            values = {key: records[row.records.get(key, key)] for key in parameters[name]}
            url = reverse(name, kwargs=values)
            for who, caller in callers.items():
                found = caller.admitted(url, row) if who in row.who else caller.refused(url)
                faults += [f"{name} as {who}: {fault}" for fault in found]
    # The table's member is the chair, who may do more than the others.
    ordinary = Caller("member", people["ordinary_member"], records, links)
    ordinary.name = "ordinary member"
    for url in [address_of("console:index"), address_of("console:claims") + "?status=all"]:
        links.collect(ordinary, url, ordinary.get(url))
    faults += links.faults()
    assert not faults, "\n".join(faults)


class Caller:
    def __init__(self, name, person, records, links):
        self.name, self.links = name, links
        self.has_token = isinstance(person, str)
        self.headers = {"Authorization": f"Bearer {person}"} if self.has_token else {}
        self.user = AnonymousUser() if self.has_token or person is None else person
        self.client = Client(headers=self.headers, raise_request_exception=False)
        if self.user.is_authenticated:
            self.client.force_login(person)
        self.session = dict(self.client.session)
        self.secrets = [
            records[claim]
            for claims, who in MAY_KNOW_OF.items()
            if name not in who.split()
            for claim in claims.split()
        ]

    def get(self, url):
        with undone():
            return self.client.get(url)

    def admitted(self, url, row):
        """Through the whole stack: it answers, holds nothing else's, and is audited."""
        with undone():
            entries = Entry.objects.count()
            response = self.client.get(url)
            was_recorded = Entry.objects.count() > entries
            if response.status_code != 405:
                self.links.collect(self, url, response)
            if response.status_code == 405:
                method = min(set(response["Allow"].split(", ")))
                response = self.client.generic(method, url)
            body = response.getvalue()
        is_public = "visitor" in row.who
        if response.status_code >= 500 or (is_refusal(response) and not is_open(response, row)):
            yield f"is answered {response.status_code}"
        if any(secret.encode() in body for secret in self.secrets):
            yield "is shown someone else's claim"
        if MARKUP.encode() in body and "html" in response["Content-Type"]:
            yield "is sent someone's text as markup"
        if response.status_code == 200 and response.request["REQUEST_METHOD"] == "GET":
            if row.recorded and not was_recorded:
                yield "leaves no audit entry"
            if not is_public and "no-store" not in response.get("Cache-Control", ""):
                yield "may be cached"

    def refused(self, url):
        """The view itself must refuse, with no help from middleware, and write nothing."""
        for method in METHODS:
            with writes() as written:
                response = self._call_view(method, url)
            only_lists_methods = method == "OPTIONS" and not response.getvalue()
            if not (is_refusal(response) or only_lists_methods):
                yield f"{method} is answered {response.status_code}"
            elif any(s.encode() in response.getvalue() for s in self.secrets if s not in url):
                yield f"{method} is refused with someone else's claim"
            if written:
                yield f"{method} writes: {written[0][:60]}"

    def _call_view(self, method, url):
        factory = RequestFactory(headers=self.headers)
        if method == "POST":
            upload = SimpleUploadedFile("a.txt", b"Words.")
            request = factory.post(url, {"file": upload, "description": "Words."})
        else:
            body = json.dumps(SOUND_BODY.get(url.rpartition("/")[2], {}))
            request = factory.generic(method, url, body, "application/json")
        request.META[ARRIVED_AT] = timezone.now()
        request.user, request.session = self.user, dict(self.session)
        request.resolver_match = match = route_to(request.path)
        request._messages, request._dont_enforce_csrf_checks = CookieStorage(request), True
        try:
            with context.request_context(request):
                response = match.func(request, **match.kwargs)
                return response.render() if hasattr(response, "render") else response
        except Http404:
            return HttpResponse(status=404)
        except (PermissionDenied, ReauthenticationRequired):
            return HttpResponse(status=403)


def is_refusal(response):
    to_sign_in = response.get("Location", "").startswith(address_of("account_login"))
    return response.status_code in (401, 403, 404, 405) or to_sign_in


def is_open(response, row):
    """A step of signing in sends whoever has not begun back to the first."""
    return "visitor" in row.who and response.status_code == 302


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@contextmanager
def writes():
    def watch(execute, sql, *arguments):
        if sql.startswith(("INSERT", "UPDATE", "DELETE")):
            written.append(sql)
        return execute(sql, *arguments)

    written = []
    with connection.execute_wrapper(watch):
        yield written
