from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from committee.members.models import events_open_to
from committee.outreach.actions.contacts import event_for
from committee.outreach.views.parties import PartiesAction
from committee.retention import queries
from committee.retention.actions import evidence
from committee.retention.actions.erasure import erase_person
from committee.retention.models import Keeping
from p232site.accounts.models import Role, User
from p232site.accounts.queries import signed_in
from p232site.console.backlogs import backlog
from p232site.console.site import Task
from p232site.core.arrival import arrived_at
from p232site.core.forms import Form, FormT, TextField
from p232site.market.views.base import event_context
from p232site.people.views.console import PersonView


class HoldForm(Form):
    reason = TextField(
        rows=3,
        max_length=1000,
        label="Why must it be kept?",
        help_text="Such as a dispute or an inquiry. Leave it empty for no hold.",
        required=False,
    )


class DestructionForm(Form):
    understood = forms.BooleanField(label="I understand that the files cannot be got back")


@require_safe
def keeping(request: HttpRequest, event_id: UUID) -> HttpResponse:
    user = signed_in(request)
    event = event_for(user, event_id)
    context = event_context(request, event_id) | {
        "keeping": queries.retention_of(event),
        "obstacles": list(queries.obstacles_to_destroying(event, user, arrived_at(request))),
    }
    return render(request, "retention/keeping.html", context)


class _KeepingAction(PartiesAction[FormT]):
    tab = "keeping"


class Hold(_KeepingAction[HoldForm]):
    form_class = HoldForm
    title = "Hold the evidence"

    def get_initial(self) -> dict[str, Any]:
        return {"reason": queries.retention_of(self.event).held_because}

    def perform(self, data: dict[str, Any]) -> str:
        evidence.set_hold(event_id=self.event.pk, **data, **self.acting)
        return self.done("The evidence is on hold." if data["reason"] else "There is no hold.")


class Destroy(_KeepingAction[DestructionForm]):
    form_class = DestructionForm
    title = "Destroy the evidence"
    warning = True
    confirms = False

    @property
    def button(self) -> str:
        return "Destroy the evidence" if self.confirms else "Ask a colleague to confirm"

    introduction = (
        "This destroys every file that was sent as evidence in this event: with a claim, an "
        "answer, an appeal or a message. Signed forms, receipts, notices, figures and the audit "
        "record stay, with each file’s name and hash."
    )

    def perform(self, data: dict[str, Any]) -> str:
        if self.confirms:
            count = evidence.confirm_destruction(event_id=self.event.pk, **self.acting)
            return self.done(f"Files destroyed: {count:,}.")
        evidence.ask_to_destroy(event_id=self.event.pk, **self.acting)
        return self.done("Nothing is destroyed until a colleague confirms it.")


class ErasePerson(PersonView):
    title = button = "Erase this person’s details"
    introduction = (
        "This erases their email address, organisation, password, second step and mail, for good. "
        "Their name goes too, unless it is on a signed form, a minute or another such record.\n\n"
        "Receipts, notices and the audit record never change, and keep whatever they say."
    )

    def perform(self, data: dict[str, Any]) -> str:
        erase_person(person_id=self.person.pk, **self.acting)
        return self.done("The details have been erased.")


def tasks_for(user: User) -> Iterator[Task]:
    if Role.SECRETARIAT in user.roles:
        yield from _destructions(user)


@backlog(Keeping.objects.filter(asked_by__isnull=False))
def _destructions(asked: QuerySet[Keeping], user: User) -> Iterator[Task]:
    for each in asked.filter(event__in=events_open_to(user)).exclude(asked_by=user):
        url = reverse("console:keeping", args=[each.pk])
        yield Task(f"Confirm that the evidence for {each.event} is to be destroyed", url)
