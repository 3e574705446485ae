"""Confirming again who is at the keyboard, as a signature needs (CLAIM-2).

Everyone chooses a password with their invitation, so this holds however they signed in.
"""

from datetime import timedelta

from django.http import HttpRequest
from django.utils import timezone

from p232site.accounts.queries import signed_in
from p232site.audit.actions import trail
from p232site.audit.queries import entries_about
from p232site.core.errors import Refused

MOST_GUESSES = 5

PAUSE = timedelta(minutes=5)

_WRONG = "account.password_refused"


def confirm_identity(request: HttpRequest, password: str) -> None:
    """Check the user's password.

    Wrong guesses are counted apart from those at sign-in, so a stranger cannot block a signature.
    """
    user, now = signed_in(request), timezone.now()
    if entries_about(user).filter(action=_WRONG, at__gt=now - PAUSE).count() >= MOST_GUESSES:
        raise Refused("Too many wrong passwords. Nothing has been signed. Try again in 5 minutes.")
    if not user.check_password(password):
        trail.record(_WRONG, subject=user, by=user, at=now)
        raise Refused("That is not your password. Nothing has been signed.")
