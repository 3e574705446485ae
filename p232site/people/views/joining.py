"""Views for accepting an invitation, starting and timing a session, and removing a passkey."""

from typing import Any

from allauth.account.utils import perform_login
from allauth.mfa.adapter import get_adapter
from allauth.mfa.webauthn.views import RemoveWebAuthnView
from django.contrib.auth.decorators import login_required
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse, reverse_lazy
from django.views.decorators.http import require_http_methods, require_safe

from p232site.accounts.models import Invitation, User
from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.core.arrival import arrived_at
from p232site.core.forms import Form
from p232site.people.actions import invitations
from p232site.people.forms import NewAccountForm
from p232site.people.sign_in.sessions import seconds_left


@require_safe
@login_required
def start(request: HttpRequest) -> HttpResponse:
    """Send someone who has just signed in to where their work is."""
    user = signed_in(request)
    return redirect("console:index" if user.roles and not user.party_roles else "claims:home")


@require_http_methods(["GET", "POST"])
def session(request: HttpRequest) -> HttpResponse:
    """Return the seconds until an idle sign-out. A POST counts as activity; a GET does not."""
    return JsonResponse({"seconds_left": seconds_left(request)})


def invitation(request: HttpRequest, token: str) -> HttpResponseBase:
    found = invitations.invitation_for(token, arrived_at(request))
    if found is None:
        return render(request, "accounts/invitation_lapsed.html", status=404)
    if isinstance(request.user, User):
        if request.user.email != found.email:
            return render(request, "accounts/invitation_for_another.html", status=403)
        return Accept.as_view(invitation=found)(request, token=token)
    if User.objects.filter(email=found.email).exists():
        return redirect_to_login(request.path)
    return OpenAccount.as_view(invitation=found)(request, token=token)


class Accept(ActionView[Form]):
    title = "Accept your invitation"
    template_name = "accounts/invitation.html"
    button = "Accept"
    invitation: Invitation | None = None

    def perform(self, data: dict[str, Any]) -> str:
        invitations.accept_invitation(token=self.kwargs["token"], **self.acting)
        self.confirm("You have accepted the invitation.")
        return reverse("start")


class OpenAccount(Accept):
    title = "Set up your account"
    form_class = NewAccountForm
    button = "Continue"

    def get_initial(self) -> dict[str, Any]:
        offer = self.invitation
        return {"name": offer.name, "email": offer.email} if offer else {}

    def perform(self, data: dict[str, Any]) -> str:
        del data["password_again"]
        person = invitations.open_account(token=self.kwargs["token"], now=self.now, **data)
        return str(perform_login(self.request, person).url)


class RemovePasskey(RemoveWebAuthnView):  # type: ignore[misc]
    """Remove a passkey, unless it is the last second factor. allauth checks that only for apps."""

    success_url = reverse_lazy("mfa_index")

    def form_valid(self, form: Form) -> Any:
        if get_adapter().can_delete_authenticator(self.object):
            return super().form_valid(form)
        form.add_error(None, get_adapter().validation_error("cannot_delete_authenticator"))
        return self.form_invalid(form)
