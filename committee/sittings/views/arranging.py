"""The pages on which the secretariat arranges, opens and closes a session."""

from typing import Any

from django.urls import reverse_lazy

from committee.sittings import forms
from committee.sittings.actions import arranging
from committee.sittings.models import Motion
from committee.sittings.queries.quorum import may_attend
from committee.sittings.views.base import SittingAction
from p232site.accounts.views import ActionView
from p232site.core.forms import Form


class Call(ActionView[forms.SittingForm]):
    form_class = forms.SittingForm
    title = "Arrange a session"
    button = "Arrange the session"
    back_url = reverse_lazy("console:sessions")

    def get_initial(self) -> dict[str, Any]:
        return {"starts_at": self.now.replace(second=0, microsecond=0)}

    def perform(self, data: dict[str, Any]) -> str:
        committee_id = data.pop("committee").pk
        sitting = arranging.call_sitting(committee_id=committee_id, **data, **self.acting)
        self.confirm("The session is arranged. Now add to its agenda.")
        return sitting.get_absolute_url()


class Move(SittingAction[forms.TimeForm]):
    form_class = forms.TimeForm
    title = "Change the time or place"

    def get_initial(self) -> dict[str, Any]:
        return {"starts_at": self.sitting.starts_at, "place": self.sitting.place}

    def perform(self, data: dict[str, Any]) -> str:
        arranging.move_sitting(sitting_id=self.sitting.pk, **data, **self.acting)
        return self.done("The session is changed. Send the agenda again to tell the members.")


class SendAgenda(SittingAction[Form]):
    title = "Send the agenda"
    introduction = (
        "Each member with something to hear gets a link to their own agenda and pack. A member "
        "who has had it before is written to again only if theirs has changed.\n\n"
        "A member with declarations still to make is reminded of them."
    )
    button = "Send the agenda"

    def perform(self, data: dict[str, Any]) -> str:
        arranging.send_agenda(sitting_id=self.sitting.pk, **self.acting)
        return self.done("The agenda is on its way.")


class TakeAttendance(SittingAction[forms.AttendanceForm]):
    form_class = forms.AttendanceForm
    title = "Record who is present"

    @property
    def button(self) -> str:
        return "Save" if self.sitting.opened_at else "Open the session"

    def get_form(
        self, form_class: type[forms.AttendanceForm] | None = None
    ) -> forms.AttendanceForm:
        form = super().get_form(form_class)
        field: Any = form.fields["present"]
        field.choices = [
            (str(person.pk), f"{person} ({capacity.lower()})")
            for person, capacity in may_attend(self.sitting, self.now).items()
        ]
        present = self.sitting.attendances.filter(has_left=False).values_list("person", flat=True)
        field.initial = [str(key) for key in present or [self.user.pk]]
        return form

    def perform(self, data: dict[str, Any]) -> str:
        arranging.record_attendance(
            sitting_id=self.sitting.pk, present_ids=data["present"], **self.acting
        )
        return self.done("Attendance is recorded.")


class Close(SittingAction[Form]):
    warning = True

    @property
    def title(self) -> str:
        return "Close the session" if self.sitting.opened_at else "Cancel the session"

    button = title

    @property
    def introduction(self) -> str:
        text = "Anything undecided goes back to wait for another session. This cannot be undone."
        if not self.sitting.opened_at:
            return f"Each member who was to attend is told by email.\n\n{text}"
        items = self.sitting.items.visible_to(self.user, self.now)
        if Motion.objects.filter(item__in=items, state=Motion.State.OPEN).exists():
            return f"A vote is still open. It will lapse, and decide nothing.\n\n{text}"
        return text

    def perform(self, data: dict[str, Any]) -> str:
        sitting = arranging.close_sitting(sitting_id=self.sitting.pk, **self.acting)
        return self.done(
            "The session is closed." if sitting.was_held else "The session is cancelled."
        )
