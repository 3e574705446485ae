from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse, reverse_lazy
from django.utils import timezone
from django.views.decorators.http import require_safe

from committee.members import forms
from committee.members.actions import declarations
from committee.members.models import Declaration, Undertaking
from committee.members.queries import parties_to_declare
from p232site.accounts.models import Role, User
from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.console.site import Task
from p232site.core.arrival import arrived_at

OWN_PAGE = reverse_lazy("console:declarations")


def tasks_for(user: User) -> Iterator[Task]:
    if Role.COMMITTEE not in user.roles:
        return
    if not Undertaking.objects.filter(person=user).exists():
        yield Task("Give your confidentiality undertaking", reverse("console:undertaking"))
    if parties_to_declare(user, timezone.now()).exists():
        yield Task("Declare your interests, so that you can see claims", str(OWN_PAGE))


@require_safe
def own_declarations(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    declared = user.declarations.select_related("party")
    context = {
        "undertaking": Undertaking.objects.filter(person=user).first(),
        "undeclared": parties_to_declare(user, arrived_at(request)).count(),
        "conflicts": declared.filter(conflicted=True),
        "clear": declared.filter(conflicted=False),
    }
    return render(request, "members/declarations.html", context)


class GiveUndertaking(ActionView[forms.UndertakingForm]):
    form_class = forms.UndertakingForm
    title = "Confidentiality undertaking"
    introduction = declarations.UNDERTAKING
    button = "Give the undertaking"
    back_url = OWN_PAGE

    def perform(self, data: dict[str, Any]) -> str:
        declarations.give_undertaking(**self.acting)
        return self.done("Your undertaking is recorded.")


class DeclareNoConflict(ActionView[forms.NoConflictForm]):
    form_class = forms.NoConflictForm
    title = "Declare no conflict"
    introduction = (
        "These Parties were instructed or directed in an event, so they could claim. "
        "The list does not say which of them have."
    )
    button = "Make the declaration"
    back_url = OWN_PAGE

    def get_form_kwargs(self) -> dict[str, Any]:
        parties = parties_to_declare(self.user, self.now)
        return super().get_form_kwargs() | {"parties": parties}

    def perform(self, data: dict[str, Any]) -> str:
        party_ids = [party.pk for party in data["parties"]]
        declarations.declare_no_conflict(party_ids=party_ids, **self.acting)
        return self.done("Your declaration is recorded.")


class DeclareConflict(ActionView[forms.ConflictForm]):
    form_class = forms.ConflictForm
    title = "Declare a conflict"
    introduction = (
        "From now on you will see nothing of this Party's claims, and will not be counted in any "
        "vote on them. Only the secretariat can lift a conflict."
    )
    button = "Declare the conflict"
    back_url = OWN_PAGE

    def perform(self, data: dict[str, Any]) -> str:
        declaration = declarations.declare_conflict(
            party_id=data["party"].pk,
            interest=data["interest"],
            person_id=data.get("person", self.user).pk,
            **self.acting,
        )
        return self.done(f"The conflict with {declaration.party} is recorded.")


class RecordConflict(DeclareConflict):
    form_class = forms.RecordConflictForm
    title = "Record a conflict"
    introduction = "They will see nothing more of this Party's claims, and will not be counted."
    button = "Record the conflict"
    back_url = reverse_lazy("console:committees")


class LiftConflict(ActionView[forms.LiftConflictForm]):
    form_class = forms.LiftConflictForm
    title = "Lift a conflict"
    button = "Lift the conflict"
    back_url = reverse_lazy("console:committees")

    @cached_property
    def declaration(self) -> Declaration:
        return get_object_or_404(Declaration, pk=self.kwargs["declaration_id"], conflicted=True)

    @property
    def introduction(self) -> str:
        declaration = self.declaration
        return (
            f"{declaration.person} declared this interest in {declaration.party}:\n\n"
            f"{declaration.interest}\n\n"
            "Once it is lifted they must declare afresh before they see any of its claims."
        )

    def perform(self, data: dict[str, Any]) -> str:
        declarations.lift_conflict(declaration_id=self.declaration.pk, **data, **self.acting)
        return self.done(
            f"The conflict is lifted. {self.declaration.person} can now declare afresh."
        )
