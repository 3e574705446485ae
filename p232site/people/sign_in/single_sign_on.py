"""Signing in with OpenID Connect. It creates no accounts, and a second factor is still needed."""

import logging
import time
from collections.abc import Callable
from functools import wraps
from typing import Any

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialApp, SocialLogin
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from p232site.accounts.models import User
from p232site.core.errors import Refused
from p232site.people.actions.single_sign_on import tie_by_address, tie_to_person
from p232site.people.sign_in.provider_faults import cause_of_failure

logger = logging.getLogger(__name__)

PROVIDER = "oidc"
TYING_UNTIL = "p232.tying_until"

_FAILED = "Single sign-on did not work. Try again, or sign in with your password."


class SingleSignOnAdapter(DefaultSocialAccountAdapter):  # type: ignore[misc]
    def list_apps(self, request: HttpRequest, *args: Any, **kwargs: Any) -> list[SocialApp]:
        app = SocialApp(
            provider="openid_connect",
            provider_id=PROVIDER,
            name=settings.P232_OIDC_NAME,
            client_id=settings.P232_OIDC_CLIENT_ID,
            secret=settings.P232_OIDC_CLIENT_SECRET,
            settings={"server_url": settings.P232_OIDC_ISSUER, "oauth_pkce_enabled": True},
        )
        return [app] if settings.P232_OIDC_ISSUER else []

    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        # Force a plain login, or the query string could link any identity to the signed-in user.
        sociallogin.state["process"] = "login"
        if isinstance(request.user, User) and request.session.pop(TYING_UNTIL, 0) > time.time():
            raise ImmediateHttpResponse(_tie(request, sociallogin, request.user))
        if not sociallogin.is_existing:
            try:
                tie_by_address(request, sociallogin, now=timezone.now())
            except Refused as refusal:
                logger.warning("Single sign-on turned away an identity that has no account here.")
                raise ImmediateHttpResponse(_turn_away(request, str(refusal))) from refusal

    def on_authentication_error(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        raise ImmediateHttpResponse(_fail(request, kwargs.get("exception")))


def _tie(request: HttpRequest, login: SocialLogin, person: User) -> HttpResponse:
    try:
        tie_to_person(request, login, by=person, now=timezone.now())
        messages.success(request, "You can now use single sign-on in place of your password.")
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("mfa_index")


def handle_provider_outage(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def guarded(request: HttpRequest, **kwargs: str) -> HttpResponse:
        try:
            return view(request, **kwargs)
        except OSError as error:  # which is what `requests` raises
            return _fail(request, error)

    return guarded


def _fail(request: HttpRequest, error: BaseException | None) -> HttpResponse:
    logger.warning("Single sign-on failed. %s", cause_of_failure(request, error))
    return _turn_away(request, _FAILED)


def _turn_away(request: HttpRequest, reason: str) -> HttpResponse:
    messages.error(request, reason)
    return redirect("account_login")
