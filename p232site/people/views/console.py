"""The administrator's pages. The secretariat can read the lists, to keep an eye on them."""

from functools import cached_property
from typing import Any
from uuid import UUID

from allauth.mfa.utils import is_mfa_enabled
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse, reverse_lazy
from django.utils.html import format_html
from django.views.decorators.http import require_safe

from p232site.accounts.models import Invitation, Membership, PartyRole, Role, RoleGrant, User
from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.audit.queries import entries_about
from p232site.console.registers import Register
from p232site.core.arrival import arrived_at
from p232site.core.forms import Form
from p232site.core.london import format_date
from p232site.people.actions import access, invitations
from p232site.people.forms import FirstSignatoryForm, StaffInvitationForm


class People(Register[User]):
    title = "People"
    change_list_template = "accounts/console/people.html"
    list_display = ["person", "email", "access", "last_signed_in"]
    search_fields = [
        "name",
        "email",
        "memberships__party__code",
        "memberships__party__name",
        "memberships__party__former_names__name",
    ]
    search_help_text = "by name, email address or Party"

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return User.objects.prefetch_related("role_grants", "memberships__party")

    @admin.display(description="Name", ordering="name")
    def person(self, user: User) -> str:
        return format_html('<a href="{}">{}</a>', reverse("console:person", args=[user.pk]), user)

    def access(self, user: User) -> str:
        held = [grant.get_role_display() for grant in user.role_grants.all()]
        held += [f"{each.get_role_display()} for {each.party}" for each in user.memberships.all()]
        return ("; ".join(held) or "None") if user.is_active else "Account closed"

    @admin.display(ordering="last_login")
    def last_signed_in(self, user: User) -> str:
        return format_date(user.last_login) if user.last_login else "Never"


@require_safe
def open_invitations(request: HttpRequest) -> HttpResponse:
    found = Invitation.objects.open_at(arrived_at(request)).select_related("party", "invited_by")
    return render(request, "accounts/console/invitations.html", {"invitations": found})


@require_safe
def person(request: HttpRequest, person_id: UUID) -> HttpResponse:
    found = get_object_or_404(User, pk=person_id)
    reader = signed_in(request)
    history = entries_about(found).filter(action__startswith="account.")
    context = {
        "person": found,
        "may_change": Role.ADMINISTRATOR in reader.roles and found != reader,
        "memberships": found.memberships.select_related("party"),
        "has_second_factor": is_mfa_enabled(found),
        "history": history.select_related("actor").reverse()[:15],
    }
    return render(request, "accounts/console/person.html", context)


class InviteStaff(ActionView[Form]):
    title = "Invite someone to a role"
    introduction = "The secretariat and the administrators are told when they accept."
    form_class: type[Form] = StaffInvitationForm
    button = "Send the invitation"
    back_url = reverse_lazy("console:people")

    def perform(self, data: dict[str, Any]) -> str:
        # Only the form for a Party's first signatory offers no choice of role.
        data.setdefault("role", PartyRole.SIGNATORY)
        invitations.invite(**data, **self.acting)
        self.confirm(f"We are sending the invitation to {data['email']}.")
        return reverse("console:invitations")


class InviteFirstSignatory(InviteStaff):
    title = "Invite a Party’s first signatory"
    introduction = (
        "Check that they are a director or a Category A Authorised Person of the Party. "
        "They will invite its other people themselves."
    )
    form_class = FirstSignatoryForm


class Confirmation(ActionView[Form]):
    """A page with one button. Its caption names the record, and is a 404 if there is none."""

    warning = True

    @property
    def caption(self) -> str:
        raise NotImplementedError

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(caption=self.caption, **kwargs)


class CancelInvitation(Confirmation):
    title = "Cancel this invitation"
    button = "Cancel the invitation"
    back_url = reverse_lazy("console:invitations")

    @cached_property
    def invitation(self) -> Invitation:
        return get_object_or_404(Invitation, pk=self.kwargs["invitation_id"])

    @property
    def caption(self) -> str:
        return f"{self.invitation.email}, as {self.invitation.offer}"

    def perform(self, data: dict[str, Any]) -> str:
        invitations.cancel_invitation(invitation_id=self.invitation.pk, **self.acting)
        return self.done("The invitation has been cancelled.")


class PersonView(Confirmation):
    @cached_property
    def person(self) -> User:
        return get_object_or_404(User, pk=self.kwargs["person_id"])

    @property
    def caption(self) -> str:
        return f"{self.person} ({self.person.email})"

    @property
    def back_url(self) -> str:
        return reverse("console:person", args=[self.person.pk])


class ResetSecondFactor(PersonView):
    title = button = "Reset two-step sign-in"
    introduction = (
        "First make sure that it is really them: ring a number you already hold.\n\n"
        "This removes their authenticator app, passkeys and recovery codes, and signs them out. "
        "They sign in with their password and set up new ones."
    )

    def perform(self, data: dict[str, Any]) -> str:
        access.reset_second_factor(person_id=self.person.pk, **self.acting)
        return self.done("Two-step sign-in has been reset.")


class CloseAccount(PersonView):
    title = button = "Close this account"
    introduction = "They are signed out at once and cannot sign in. Their work and name stay."

    def perform(self, data: dict[str, Any]) -> str:
        access.close_account(person_id=self.person.pk, **self.acting)
        return self.done("The account has been closed.")


class ReopenAccount(PersonView):
    title = button = "Reopen this account"
    introduction = "They get back the roles and Parties that their page lists."
    warning = False

    def perform(self, data: dict[str, Any]) -> str:
        access.reopen_account(person_id=self.person.pk, **self.acting)
        return self.done("The account has been reopened.")


class RemoveRole(PersonView):
    title = button = "Remove this role"

    @cached_property
    def grant(self) -> RoleGrant:
        return get_object_or_404(self.person.role_grants, role=self.kwargs["role"])

    @property
    def caption(self) -> str:
        return str(self.grant)

    def perform(self, data: dict[str, Any]) -> str:
        role = Role(self.grant.role)
        access.remove_role(person_id=self.person.pk, role=role, **self.acting)
        return self.done("The role has been removed.")


class RemoveFromParty(PersonView):
    title = button = "Remove from this Party"
    introduction = "A Party’s signatories normally do this. Its people will be told that you did."

    @cached_property
    def membership(self) -> Membership:
        return get_object_or_404(self.person.memberships, pk=self.kwargs["membership_id"])

    @property
    def caption(self) -> str:
        return str(self.membership)

    def perform(self, data: dict[str, Any]) -> str:
        access.remove_from_party(membership_id=self.membership.pk, **self.acting)
        return self.done("They no longer act for that Party.")
