"""Linking an identity at the single sign-on provider to an account here."""

from datetime import datetime

from allauth.socialaccount.models import SocialAccount, SocialLogin
from django.http import HttpRequest

from p232site.accounts.models import User
from p232site.core.changes import change
from p232site.core.errors import Refused
from p232site.people.actions.announcements import announce

_UNKNOWN = (
    "That identity has no account here. Sign in with your password, then set up single sign-on "
    "from your account’s page."
)


@change
def tie_by_address(request: HttpRequest, login: SocialLogin, *, now: datetime) -> None:
    """Link a single sign-on identity to the account that has its verified email address.

    An account is linked only once, so someone who is later given that address cannot open it.
    """
    verified = [address.email.lower() for address in login.email_addresses if address.verified]
    untied = User.objects.exclude(pk__in=SocialAccount.objects.values("user"))
    person = untied.filter(is_active=True, email__in=verified).first()
    if person is None:
        raise Refused(_UNKNOWN)
    _tie(request, login, person, now)


@change
def tie_to_person(request: HttpRequest, login: SocialLogin, *, by: User, now: datetime) -> None:
    """Link an identity to a user who has just given their password, in place of any earlier one.

    This is for a provider that verifies no address, or that has given the person a new identity.
    """
    same = SocialAccount.objects.filter(provider=login.account.provider, uid=login.account.uid)
    if same.exclude(user=by).exists():
        raise Refused("That identity is already tied to another account.")
    if same.exists():
        return
    if SocialAccount.objects.filter(user=by).delete()[0]:
        login.connect(request, by)
        what = "Single sign-on tied to a new identity"
        announce("account.single_sign_on_changed", what, person=by, by=by, now=now)
    else:
        _tie(request, login, by, now)


def _tie(request: HttpRequest, login: SocialLogin, person: User, now: datetime) -> None:
    login.connect(request, person)
    what = "Single sign-on used for the first time"
    announce("account.single_sign_on_added", what, person=person, by=person, now=now)
