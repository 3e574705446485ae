"""Linking an identity at the single sign-on provider to the account that is signed in."""

import time
from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.mixins import LoginRequiredMixin
from django.http import Http404, HttpRequest, HttpResponseBase
from django.urls import reverse_lazy

from p232site.accounts.views import ActionView
from p232site.core.forms import Form
from p232site.people.actions.identity import confirm_identity
from p232site.people.sign_in.single_sign_on import TYING_UNTIL

_SECONDS_TO_TIE = 300


class PasswordForm(Form):
    password = forms.CharField(
        label="Your password",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )


class SetUpSingleSignOn(LoginRequiredMixin, ActionView[PasswordForm]):
    form_class = PasswordForm
    template_name = "accounts/single_sign_on.html"
    title = "Set up single sign-on"
    button = "Continue"
    back_url = reverse_lazy("mfa_index")

    @property
    def is_confirmed(self) -> bool:
        return bool(self.request.session.get(TYING_UNTIL, 0) > time.time())

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not settings.P232_OIDC_ISSUER:
            raise Http404
        return super().dispatch(request, *args, **kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        confirm_identity(self.request, data["password"])
        self.request.session[TYING_UNTIL] = time.time() + _SECONDS_TO_TIE
        return self.request.path
