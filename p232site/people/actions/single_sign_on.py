"""Tying an identity at the single sign-on provider to an account here."""

from datetime import datetime

from allauth.socialaccount.models import SocialAccount, SocialLogin
from django.http import HttpRequest

from p232site.accounts.models import User
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.people.actions.announcements import announce

_UNKNOWN = "That identity has no account here. Accept your invitation first, or use your password."


@change
def tie_by_address(request: HttpRequest, login: SocialLogin, *, now: datetime) -> None:
    """Only once: an address that the provider later gives to someone else opens nothing."""
    verified = [address.email.lower() for address in login.email_addresses if address.verified]
    untied = User.objects.exclude(pk__in=SocialAccount.objects.values("user"))
    person = untied.filter(is_active=True, email__in=verified).first()
    if person is None:
        raise Refused(_UNKNOWN)
    login.connect(request, person)
    what = "Single sign-on used for the first time"
    announce("account.single_sign_on_added", what, person=person, by=person, now=now)
