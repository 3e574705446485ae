"""Signal receivers for signing in and out, and for people's changes to their own accounts."""

import time
from typing import Any
from uuid import UUID

from allauth.account import signals as account
from allauth.account.adapter import get_adapter
from allauth.account.authentication import get_authentication_records
from allauth.mfa import signals as mfa
from allauth.mfa.models import Authenticator
from django.contrib.auth import signals as auth
from django.dispatch import receiver
from django.http import HttpRequest
from django.utils import timezone

from p232site.accounts.models import User
from p232site.audit.actions import trail
from p232site.people.actions.announcements import announce
from p232site.people.sign_in.sessions import ACTIVE_AT, SECOND_FACTOR_OF, SIGNED_IN_AT

_WAYS = {
    "password": "password",
    "recovery_codes": "recovery codes",
    "socialaccount": "single sign-on",
    "totp": "authenticator app",
    "webauthn": "passkey",
}


@receiver(auth.user_logged_in)
def start_the_clocks(request: HttpRequest, **_: Any) -> None:
    request.session[SIGNED_IN_AT] = request.session[ACTIVE_AT] = time.time()
    request.session.clear_expired()


@receiver([mfa.authenticator_used, mfa.authenticator_added])
def note_second_factor(request: HttpRequest, user: User, **_: Any) -> None:
    request.session[SECOND_FACTOR_OF] = str(user.pk)


@receiver(account.user_logged_in)
def record_sign_in(request: HttpRequest, user: User, **_: Any) -> None:
    records = get_authentication_records(request, user)
    steps = [step.get("type", step["method"]) for step in records]
    ways = " and ".join(_WAYS[step] for step in dict.fromkeys(steps)) or "invitation"
    _record("account.signed_in", request, user, by=user, how=f"Signed in by {ways}")


@receiver(auth.user_logged_out)
def record_sign_out(user: User | None, **_: Any) -> None:
    if user:
        trail.record("account.signed_out", subject=user, by=user, at=timezone.now())


@receiver(auth.user_login_failed)
def record_wrong_password(request: HttpRequest, credentials: dict[str, str], **_: Any) -> None:
    # An unknown address is recorded too, against a null user, so that timing does not reveal it.
    user = User.objects.filter(email=credentials.get("email")).first() or User(id=UUID(int=0))
    _record("account.sign_in_failed", request, user, by=None, how="Wrong password")


@receiver(mfa.authentication_failed)
def record_wrong_code(request: HttpRequest, user: User, **_: Any) -> None:
    _record("account.sign_in_failed", request, user, by=None, how="Wrong second step")


@receiver([account.password_changed, account.password_reset])
def announce_password(user: User, **_: Any) -> None:
    _announce("account.password_changed", "Password changed", user)


@receiver([mfa.authenticator_added, mfa.authenticator_reset])
def announce_new_factor(user: User, authenticator: Authenticator, **_: Any) -> None:
    _announce("account.second_factor_added", f"New {_WAYS[authenticator.type]} set up", user)


@receiver(mfa.authenticator_removed)
def announce_lost_factor(user: User, authenticator: Authenticator, **_: Any) -> None:
    what = f"{_WAYS[authenticator.type].capitalize()} removed"
    _announce("account.second_factor_removed", what, user)


def _record(action: str, request: HttpRequest, user: User, *, by: User | None, how: str) -> None:
    what = f"{how}, from {get_adapter().get_client_ip(request)}"
    trail.record(action, subject=user, by=by, at=timezone.now(), what=what)


def _announce(action: str, what: str, user: User) -> None:
    announce(action, what, person=user, by=user, now=timezone.now())
