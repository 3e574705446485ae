from functools import cached_property
from typing import Any

from django.db.models import Exists, OuterRef, Prefetch, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse, reverse_lazy
from django.views.decorators.http import require_safe

from committee.members.actions import appointments
from committee.members.forms import AppointmentForm, CommitteeForm, EndAppointmentForm, TermsForm
from committee.members.models import Appointment, Committee, Declaration, Undertaking
from p232site.accounts.models import Role
from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.core.arrival import arrived_at
from p232site.core.forms import FormT
from p232site.core.london import london_date


def _committees_for(request: HttpRequest) -> QuerySet[Committee]:
    user = signed_in(request)
    committees = Committee.objects.select_related("parent")
    if Role.SECRETARIAT in user.roles:
        return committees
    seats = user.appointments.unexpired(arrived_at(request))
    return committees.filter(pk__in=seats.values("committee"))


def _url(committee: Committee) -> str:
    return reverse("console:committee", args=[committee.pk])


@require_safe
def committee_list(request: HttpRequest) -> HttpResponse:
    seats = Appointment.objects.in_force(arrived_at(request)).voting().select_related("person")
    committees = _committees_for(request).prefetch_related(Prefetch("appointments", seats, "seats"))
    return render(request, "members/committees.html", {"committees": committees})


@require_safe
def committee_detail(request: HttpRequest, committee_id: str) -> HttpResponse:
    committee = get_object_or_404(_committees_for(request), pk=committee_id)
    seats = committee.appointments.select_related("person").annotate(
        has_undertaken=Exists(Undertaking.objects.filter(person=OuterRef("person")))
    )
    current = seats.unexpired(arrived_at(request))
    context = {
        "committee": committee,
        "current": current,
        "past": seats.exclude(pk__in=current.values("pk")),
    }
    if Role.SECRETARIAT in signed_in(request).roles:
        conflicts = Declaration.objects.filter(conflicted=True, person__in=current.values("person"))
        context["conflicts"] = conflicts.select_related("person", "party")
    return render(request, "members/committee.html", context)


class Establish(ActionView[CommitteeForm]):
    form_class = CommitteeForm
    title = "Set up a committee"
    introduction = "Record the Panel's decision. If the Panel will sit itself, set it up here too."
    button = "Set up the committee"
    back_url = reverse_lazy("console:committees")

    def perform(self, data: dict[str, Any]) -> str:
        parent = data.pop("parent")
        committee = appointments.establish_committee(
            parent_id=parent and parent.pk, **data, **self.acting
        )
        self.confirm(f"{committee} is set up. Now record who is appointed to it.")
        return _url(committee)


class _CommitteeAction(ActionView[FormT]):
    @cached_property
    def committee(self) -> Committee:
        return get_object_or_404(Committee, pk=self.kwargs["committee_id"])

    @property
    def caption(self) -> str:
        return self.committee.name

    @property
    def back_url(self) -> str:
        return _url(self.committee)


class ReviseTerms(_CommitteeAction[TermsForm]):
    form_class = TermsForm
    title = "Change the terms of reference"

    def get_initial(self) -> dict[str, Any]:
        committee = self.committee
        return {"name": committee.name, "terms_of_reference": committee.terms_of_reference}

    def perform(self, data: dict[str, Any]) -> str:
        appointments.revise_terms(committee_id=self.committee.pk, **data, **self.acting)
        return self.done("The terms of reference are changed.")


class Appoint(_CommitteeAction[AppointmentForm]):
    form_class = AppointmentForm
    title = "Record an appointment"
    button = "Record the appointment"

    def get_initial(self) -> dict[str, Any]:
        return {
            "first_day": london_date(self.now),
            "decided_on": self.committee.decided_on,
            "minute_reference": self.committee.minute_reference,
        }

    def perform(self, data: dict[str, Any]) -> str:
        person = data.pop("person")
        seat = appointments.appoint(
            committee_id=self.committee.pk, person_id=person.pk, **data, **self.acting
        )
        return self.done(f"{seat.person} is appointed as {seat.get_capacity_display().lower()}.")


class EndAppointment(_CommitteeAction[EndAppointmentForm]):
    form_class = EndAppointmentForm
    introduction = "From then on they see none of this committee's claims or sessions."
    button = "End the appointment"
    warning = True

    @cached_property
    def appointment(self) -> Appointment:
        return get_object_or_404(self.committee.appointments, pk=self.kwargs["appointment_id"])

    @property
    def title(self) -> str:
        return f"End the appointment of {self.appointment.person}"

    def perform(self, data: dict[str, Any]) -> str:
        seat = self.appointment
        appointments.end_appointment(appointment_id=seat.pk, **data, **self.acting)
        return self.done(f"The end of {seat.person}'s appointment is recorded.")
