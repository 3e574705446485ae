"""Middleware that ends idle or revoked sessions, and demands a second factor, before each view."""

import time
from contextlib import suppress
from typing import Any

from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.views import redirect_to_login
from django.contrib.sessions.backends.base import UpdateError
from django.db import OperationalError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.cache import add_never_cache_headers

from p232site.accounts.models import User
from p232site.core.arrival import Handler
from p232site.core.changes import waiting_at_most
from p232site.core.following import is_polling

SIGNED_IN_AT = "p232.signed_in_at"

ACTIVE_AT = "p232.active_at"

SECOND_FACTOR_OF = "p232.second_factor_of"

# Recording activity on every request would make each page view a write to the database.
_SECONDS_BETWEEN_NOTES = 30
_SECONDS_FOR_A_NOTE = 1

_OPEN_WITHOUT_SECOND_FACTOR = {
    "account_logout",
    "account_reauthenticate",
    "accounts:session",
    "mfa_activate_totp",
    "mfa_add_webauthn",
    "mfa_index",
}


class SessionGuard:
    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        has_credentials = request.user.is_authenticated or "Authorization" in request.headers
        if has_credentials or request.path.startswith("/accounts/"):
            add_never_cache_headers(response)
        return response

    def process_view(self, request: HttpRequest, view: object, *_: Any) -> HttpResponse | None:
        user = request.user
        if not (isinstance(user, User) and request.resolver_match):
            return None
        page = request.resolver_match.view_name
        if reason := _why_it_has_ended(request, user):
            auth.logout(request)
            messages.warning(request, reason)
            # A view marked `keeps_typing` still runs, so that it can save what the user had typed.
            keeps_typing = getattr(getattr(view, "view_class", None), "keeps_typing", False)
            return None if keeps_typing or page == "accounts:session" else _back_to_sign_in(request)
        if (page, request.method) != ("accounts:session", "GET") and not is_polling(request):
            _note_activity(request)
        if owes_second_factor(request) and page not in _OPEN_WITHOUT_SECOND_FACTOR:
            return redirect("mfa_index")
        return None


def owes_second_factor(request: HttpRequest) -> bool:
    passed = request.session.get(SECOND_FACTOR_OF) == str(request.user.pk)
    return settings.P232_MFA_REQUIRED and not passed


def seconds_left(request: HttpRequest) -> int:
    idle = time.time() - request.session.get(ACTIVE_AT, 0)
    return max(0, int(settings.P232_IDLE_MINUTES * 60 - idle))


def _why_it_has_ended(request: HttpRequest, user: User) -> str | None:
    if not seconds_left(request):
        return f"We signed you out after {settings.P232_IDLE_MINUTES} minutes without activity."
    cut_off = user.signed_out_at and user.signed_out_at.timestamp() >= request.session[SIGNED_IN_AT]
    # A password alone opened this session, and a second factor has since been set up elsewhere.
    overtaken = owes_second_factor(request) and is_mfa_enabled(user)
    return "Your account has changed. Sign in again." if cut_off or overtaken else None


def _back_to_sign_in(request: HttpRequest) -> HttpResponse:
    if request.method == "GET":
        return redirect_to_login(request.get_full_path())
    messages.warning(request, "What you just sent has not been saved.")
    return redirect("account_login")


def _note_activity(request: HttpRequest) -> None:
    """Save the time at once, if that is quick. Failing to must not spoil the view's answer."""
    session, was_modified = request.session, request.session.modified
    if time.time() - session[ACTIVE_AT] > _SECONDS_BETWEEN_NOTES:
        session[ACTIVE_AT] = time.time()
        with suppress(OperationalError, UpdateError), waiting_at_most(_SECONDS_FOR_A_NOTE):
            session.save()
        session.modified = was_modified
