"""Account URLs. allauth's pages for signing up and changing an email address are left out."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from allauth.account import views as account
from allauth.mfa.base import views as mfa
from allauth.mfa.recovery_codes import views as codes
from allauth.mfa.totp import views as totp
from allauth.mfa.webauthn import views as passkeys
from allauth.socialaccount.providers.openid_connect import views as oidc
from django.http import HttpRequest, HttpResponseBase
from django.urls import include, path, re_path

from p232site.core.changes import change
from p232site.people.sign_in.single_sign_on import handle_provider_outage
from p232site.people.views import joining, party
from p232site.people.views.single_sign_on import SetUpSingleSignOn

View = Callable[..., HttpResponseBase]


def _one_change(view: View) -> View:
    """Run a POST as one change, so that allauth's save commits with its signal's audit entry."""

    @wraps(view)
    def run(request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return (change(view) if request.method == "POST" else view)(request, **kwargs)

    return run


_MEMBER = "people/<party_code>/<uuid:membership_id>/"

_ours = [
    path("session/", joining.session, name="session"),
    path("invitation/<token>/", joining.invitation, name="invitation"),
    path("single-sign-on/", SetUpSingleSignOn.as_view(), name="single_sign_on"),
    path("people/", party.people, name="people"),
    path("people/<party_code>/invite/", party.Invite.as_view(), name="invite"),
    path(
        "people/<party_code>/invitations/<uuid:invitation_id>/cancel/",
        party.CancelInvitation.as_view(),
        name="cancel_invitation",
    ),
    path(_MEMBER + "role/", party.ChangeRole.as_view(), name="change_role"),
    path(_MEMBER + "remove/", party.Remove.as_view(), name="remove"),
]

_passwords = [
    path("change/", _one_change(account.password_change), name="account_change_password"),
    path("reset/", account.password_reset, name="account_reset_password"),
    path("reset/sent/", account.password_reset_done, name="account_reset_password_done"),
    re_path(
        r"^reset/key/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>.+)/$",
        _one_change(account.PasswordResetFromKeyView.as_view(success_url="/accounts/login/")),
        name="account_reset_password_from_key",
    ),
]

_second_factors = [
    path("authenticate/", mfa.authenticate, name="mfa_authenticate"),
    path("app/add/", _one_change(totp.activate_totp), name="mfa_activate_totp"),
    path("app/remove/", _one_change(totp.deactivate_totp), name="mfa_deactivate_totp"),
    path("passkeys/login/", passkeys.login_webauthn, name="mfa_login_webauthn"),
    path("passkeys/add/", _one_change(passkeys.add_webauthn), name="mfa_add_webauthn"),
    path(
        "passkeys/<int:pk>/remove/",
        _one_change(joining.RemovePasskey.as_view()),
        name="mfa_remove_webauthn",
    ),
    path("codes/", codes.view_recovery_codes, name="mfa_view_recovery_codes"),
    path("codes/new/", codes.generate_recovery_codes, name="mfa_generate_recovery_codes"),
    path("codes/download/", codes.download_recovery_codes, name="mfa_download_recovery_codes"),
]

_single_sign_on = [
    path("", handle_provider_outage(oidc.login), name="openid_connect_login"),
    path("callback/", handle_provider_outage(oidc.callback), name="openid_connect_callback"),
]

urlpatterns = [
    path("", mfa.index, name="mfa_index"),
    path("", include((_ours, "accounts"))),
    path("login/", account.login, name="account_login"),
    path("logout/", account.logout, name="account_logout"),
    path("confirm/", account.reauthenticate, name="account_reauthenticate"),
    path("password/", include(_passwords)),
    path("2fa/", include(_second_factors)),
    path("sso/<provider_id>/", include(_single_sign_on)),
]
