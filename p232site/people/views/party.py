"""Pages about a Party's people. Any of them can see the list, and a signatory can change it."""

from functools import cached_property
from typing import Any

from django.contrib.auth.decorators import login_required
from django.contrib.auth.mixins import LoginRequiredMixin
from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse_lazy
from django.views.decorators.http import require_safe

from p232site.accounts.models import Invitation, Membership, PartyRole
from p232site.accounts.queries import require_signatory, signed_in
from p232site.accounts.views import ActionView
from p232site.core.arrival import arrived_at
from p232site.core.forms import Form
from p232site.market.models import Party
from p232site.people.actions import access, invitations
from p232site.people.forms import PartyInvitationForm, PartyRoleForm


@require_safe
@login_required
def people(request: HttpRequest) -> HttpResponse:
    roles = signed_in(request).party_roles
    parties = Party.objects.filter(pk__in=roles).prefetch_related(
        Prefetch("memberships", Membership.objects.select_related("user").order_by("user__name")),
        Prefetch("invitations", Invitation.objects.open_at(arrived_at(request))),
    )
    rows = [(party, roles[party.pk] == PartyRole.SIGNATORY) for party in parties]
    return render(request, "accounts/people.html", {"parties": rows})


class SignatoryView(LoginRequiredMixin, ActionView[Form]):
    back_url = reverse_lazy("accounts:people")

    @cached_property
    def party(self) -> Party:
        own = Party.objects.filter(memberships__user=self.user)
        party = get_object_or_404(own, code=self.kwargs["party_code"])
        require_signatory(self.user, party.pk)
        return party

    @property
    def caption(self) -> str:
        return str(self.party)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        # Look the records up now: a template would swallow a 404.
        return super().get_context_data(party=self.party, title=self.title, **kwargs)

    @property
    def title(self) -> str:
        raise NotImplementedError


class Invite(SignatoryView):
    title = "Invite someone"
    introduction = "Once they accept, they will see all of this Party's claims, drafts included."
    form_class = PartyInvitationForm
    button = "Send the invitation"

    def perform(self, data: dict[str, Any]) -> str:
        invitations.invite(party=self.party, **data, **self.acting)
        return self.done(f"We are sending the invitation to {data['email']}.")


class CancelInvitation(SignatoryView):
    button = "Cancel the invitation"
    warning = True

    @cached_property
    def invitation(self) -> Invitation:
        return get_object_or_404(self.party.invitations, pk=self.kwargs["invitation_id"])

    @property
    def title(self) -> str:
        return f"Cancel the invitation to {self.invitation.email}"

    def perform(self, data: dict[str, Any]) -> str:
        invitations.cancel_invitation(invitation_id=self.invitation.pk, **self.acting)
        return self.done("The invitation has been cancelled.")


class MemberView(SignatoryView):
    @cached_property
    def membership(self) -> Membership:
        return get_object_or_404(self.party.memberships, pk=self.kwargs["membership_id"])


class ChangeRole(MemberView):
    form_class = PartyRoleForm

    @property
    def title(self) -> str:
        return f"Change the role of {self.membership.user}"

    def get_initial(self) -> dict[str, Any]:
        return {"role": self.membership.role}

    def perform(self, data: dict[str, Any]) -> str:
        access.set_party_role(membership_id=self.membership.pk, **data, **self.acting)
        return self.done(f"{self.membership.user} is now a {data['role'].label.lower()}.")


class Remove(MemberView):
    introduction = "They lose sight of this Party's claims at once. Their work stays."
    button = "Remove"
    warning = True

    @property
    def title(self) -> str:
        return f"Remove {self.membership.user}"

    def perform(self, data: dict[str, Any]) -> str:
        access.remove_from_party(membership_id=self.membership.pk, **self.acting)
        return self.done(f"{self.membership.user} no longer acts for {self.party.name}.")
