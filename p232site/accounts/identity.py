"""Confirming again who is at the keyboard, as a signature needs (CLAIM-2)."""

from allauth.account.adapter import get_adapter
from django.core.exceptions import ValidationError
from django.http import HttpRequest

from p232site.accounts.roles import signed_in
from p232site.core.errors import Refused


def confirm_identity(request: HttpRequest, password: str) -> None:
    """Wrong guesses count towards the same limit as failed sign-ins."""
    user = signed_in(request)
    try:
        confirmed = get_adapter(request).authenticate(request, email=user.email, password=password)
    except ValidationError as error:
        raise Refused(*error.messages) from error
    if confirmed != user:
        raise Refused("That is not your password. Nothing has been signed.")
