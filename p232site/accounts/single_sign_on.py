"""OpenID Connect in place of the password. It opens no account and replaces no second factor."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialAccount, SocialApp, SocialLogin
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from p232site.accounts.announcing import announce
from p232site.accounts.models import User
from p232site.core.changes import change

PROVIDER = "oidc"

_FAILED = "Single sign-on did not work. Try again, or sign in with your password."
_UNKNOWN = "That identity has no account here. Accept your invitation first, or use your password."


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
        # The query string could ask to tie any identity to whoever is signed in.
        sociallogin.state["process"] = "login"
        if not sociallogin.is_existing:
            _tie_to_account(request, sociallogin)

    def on_authentication_error(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        raise ImmediateHttpResponse(_turn_away(request, _FAILED))


@change
def _tie_to_account(request: HttpRequest, login: SocialLogin) -> None:
    """Only once: an address that the provider later gives to someone else opens nothing."""
    verified = [address.email.lower() for address in login.email_addresses if address.verified]
    untied = User.objects.exclude(pk__in=SocialAccount.objects.values("user"))
    person = untied.filter(is_active=True, email__in=verified).first()
    if person is None:
        raise ImmediateHttpResponse(_turn_away(request, _UNKNOWN))
    login.connect(request, person)
    what = "Single sign-on used for the first time"
    announce("account.single_sign_on_added", what, person=person, by=person, now=timezone.now())


def surviving_outage(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def guarded(request: HttpRequest, **kwargs: str) -> HttpResponse:
        try:
            return view(request, **kwargs)
        except OSError:  # which is what `requests` raises
            return _turn_away(request, _FAILED)

    return guarded


def _turn_away(request: HttpRequest, reason: str) -> HttpResponse:
    messages.error(request, reason)
    return redirect("account_login")
