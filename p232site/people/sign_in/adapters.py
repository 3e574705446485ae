"""Where we differ from allauth's defaults."""

import math
import time
from typing import Any
from urllib.parse import urlsplit
from uuid import uuid4

from allauth.account.adapter import DefaultAccountAdapter
from allauth.core import context
from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.models import Authenticator
from cryptography.fernet import InvalidToken
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone

from p232site.accounts.models import User
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.keys import cipher_for, site_keys
from p232site.core.rate_limits import seconds_to_wait, sender_of
from p232site.jobs.actions.mail import queue_mail
from p232site.people.sign_in.sessions import SIGNED_IN_AT

# Long enough to install an authenticator app without being asked for the password again.
_SECONDS_A_SIGN_IN_IS_FRESH = 15 * 60

# Room for an office of 100 who each mistype twice, but not for trying passwords on every account.
_WRONG_PASSWORDS_AN_HOUR = 300

_MESSAGES = {
    "account/messages/logged_out.txt": "You have signed out.",
    "account/messages/password_changed.txt": "Your password has been changed.",
    "mfa/messages/totp_activated.txt": "Your authenticator app is set up.",
    "mfa/messages/totp_deactivated.txt": "Your authenticator app has been removed.",
    "mfa/messages/webauthn_added.txt": "Your passkey is set up.",
    "mfa/messages/webauthn_removed.txt": "The passkey has been removed.",
}


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    error_messages = DefaultAccountAdapter.error_messages | {
        "email_password_mismatch": "The email address or the password is not right.",
        "enter_current_password": "That is not your current password.",
        "incorrect_password": "That is not your password.",
        "too_many_login_attempts": "There have been too many wrong tries. Try again in 5 minutes.",
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: str) -> str:
        """Count wrong passwords by account alone. allauth adds `Host`, which the sender chooses."""
        return f"password:{credentials.get('email', '').lower()}"

    def pre_authenticate(self, request: HttpRequest, **credentials: str) -> None:
        if wait := _count_wrong_passwords(request, 0):
            minutes = math.ceil(wait / 60)
            raise ValidationError(
                "There have been too many wrong tries from your network. Use a passkey or another "
                f"network, or try again in {minutes} minute{pluralize(minutes)}."
            )
        super().pre_authenticate(request, **credentials)

    def authentication_failed(self, request: HttpRequest, **credentials: str) -> None:
        _count_wrong_passwords(request, 1)

    def is_reauthentication_required(self, **kwargs: Any) -> bool:
        signed_in_at: float = context.request.session[SIGNED_IN_AT]
        return time.time() - signed_in_at > _SECONDS_A_SIGN_IN_IS_FRESH

    def respond_user_inactive(self, request: HttpRequest, user: User) -> HttpResponse:
        messages.error(request, "This account is closed. The administrator can reopen it.")
        return redirect("account_login")

    def set_password(self, user: User, password: str) -> None:
        user.set_password(password)
        user.save(update_fields=["password"])

    def get_password_change_redirect_url(self, request: HttpRequest) -> str:
        return reverse("mfa_index")

    @change
    def send_password_reset_mail(self, user: User, email: str, context: dict[str, Any]) -> None:
        # The link uses the configured base URL, never the request's Host header.
        link = settings.P232_BASE_URL + urlsplit(context["password_reset_url"]).path
        queue_mail("accounts/password_reset", to=[user], key=str(uuid4()), context={"link": link})
        trail.record("account.password_reset_requested", subject=user, by=None, at=timezone.now())

    def add_message(
        self, request: HttpRequest, level: int, template: str = "", *args: Any, **kwargs: Any
    ) -> None:
        if text := kwargs.get("message") or _MESSAGES.get(template):
            messages.add_message(request, level, text)


def _count_wrong_passwords(request: HttpRequest, count: int) -> int:
    """Add to the sender's count, and return the seconds to wait if it has no tries left.

    allauth's own count for an address would also stop people who are signed in, and any password
    reset would clear it.
    """
    if request.user.is_authenticated:
        return 0
    key, most = f"wrong-passwords:{sender_of(request)}", _WRONG_PASSWORDS_AN_HOUR - 1 + count
    return seconds_to_wait(key, most=most, seconds=3600, cost=count)


class SecondFactorAdapter(DefaultMFAAdapter):  # type: ignore[misc]
    error_messages = DefaultMFAAdapter.error_messages | {
        "cannot_delete_authenticator": "You must keep a second step. Set up another one first.",
        "incorrect_code": "That was not accepted. Check it and try again.",
    }

    def encrypt(self, text: str) -> str:
        return cipher_for(site_keys()).encrypt(text.encode()).decode()

    def decrypt(self, encrypted_text: str) -> str:
        try:
            return cipher_for(site_keys()).decrypt(encrypted_text).decode()
        except InvalidToken as error:
            raise PermissionDenied(
                "Your codes cannot be checked, because this service's secret key has changed. "
                "Tell the administrator."
            ) from error

    def can_delete_authenticator(self, authenticator: Authenticator) -> bool:
        others = Authenticator.objects.filter(user=authenticator.user).exclude(pk=authenticator.pk)
        keeps_one = others.exclude(type=Authenticator.Type.RECOVERY_CODES).exists()
        return keeps_one or not settings.P232_MFA_REQUIRED

    def generate_authenticator_name(self, user: User, kind: str) -> str:
        return f"Passkey {Authenticator.objects.filter(user=user, type=kind).count() + 1}"
