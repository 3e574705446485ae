"""A signed-in person whose requests go straight to the web application, middleware and all."""

import re
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.handlers.wsgi import WSGIHandler
from django.test import Client, RequestFactory
from django.utils.crypto import get_random_string

from p232site.accounts.models import User
from p232site.operations.processes.gateway import gateway
from p232site.people.sign_in.sessions import SECOND_FACTOR_OF


def session_cookie(person: User) -> dict[str, str]:
    """Return the cookie of a session that has passed both the password and the second factor."""
    client = Client()
    client.force_login(person)
    session = client.session
    session[SECOND_FACTOR_OF] = str(person.pk)
    session.save()
    return {settings.SESSION_COOKIE_NAME: str(session.session_key)}


class Visitor:
    """A direct WSGI caller. Django's test client would add its own time, flattering each ratio."""

    def __init__(self, person: User) -> None:
        self._application: Any = gateway(WSGIHandler())
        token = get_random_string(32)
        self._requests = RequestFactory(headers={"Host": "localhost", "X-CSRFToken": token})
        self._requests.cookies.load(session_cookie(person) | {settings.CSRF_COOKIE_NAME: token})

    def get(self, address: str) -> dict[str, Any]:
        return self._requests.get(address).environ

    def upload(self, address: str, file: bytes) -> dict[str, Any]:
        return self._requests.post(
            address, {"file": SimpleUploadedFile("schedule.csv", file)}
        ).environ

    def confirm(self, address: str, check_page: bytes) -> dict[str, Any]:
        (token,) = re.findall(r'name="checked" value="([^"]+)"', check_page.decode())
        return self._requests.post(address, {"checked": token}).environ

    def send(self, request: dict[str, Any], expecting: HTTPStatus = HTTPStatus.OK) -> bytes:
        """Send a request and return the body, following any redirect unless one is expected."""
        response = self._application(dict(request), lambda *_: None)
        response.close()
        if response.status_code == HTTPStatus.FOUND != expecting:
            return self.send(self.get(response["Location"]), expecting)
        if response.status_code != expecting:
            raise RuntimeError(f"{request['PATH_INFO']} answered {response.status_code}.")
        return bytes(response.content)
