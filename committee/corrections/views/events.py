from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from committee.corrections.actions import correction as actions
from committee.corrections.actions.removal import remove_event
from committee.corrections.forms import CorrectionForm
from p232site.core.errors import Refused
from p232site.market.actions.notices import recipients_message
from p232site.market.forms import ReasonForm
from p232site.market.views.base import EventActionView


class CorrectEvent(EventActionView[CorrectionForm]):
    """The correction form and its preview, which posts the answers again to confirm them."""

    form_class = CorrectionForm
    title = "Correct the event"
    introduction = (
        "Change what was recorded wrongly. You will see what that does to deadlines and lodged "
        "claims before anything is saved."
    )
    button = "Show the effects"

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"event": self.event}

    def form_valid(self, form: CorrectionForm) -> HttpResponse:
        if "change" in self.request.POST:
            return self.form_invalid(form)
        try:
            return self._confirm_or_preview(form)
        except Refused as refusal:
            form.add_refusal(refusal)
            return self.form_invalid(form)

    def _confirm_or_preview(self, form: CorrectionForm) -> HttpResponse:
        correction, warning = actions.Correction(**form.cleaned_data), ""
        arguments: dict[str, Any] = {"event_id": self.event.pk, "by": self.user, "now": self.now}
        if previewed := self.request.POST.get("previewed"):
            try:
                actions.correct_event(correction=correction, previewed=previewed, **arguments)
                return redirect(self.announced("The event is corrected."))
            except actions.PreviewOutdated as outdated:
                warning = str(outdated)
        effects = actions.preview_correction(correction=correction, **arguments)
        context = {
            "event": self.event,
            "form": form,
            "effects": effects,
            "fingerprint": actions.fingerprint(effects),
            "warning": warning,
        }
        return render(self.request, "corrections/preview.html", context)


class RemoveEvent(EventActionView[ReasonForm]):
    form_class = ReasonForm
    title = "Remove the event"
    introduction = (
        "Remove it only if it should never have been recorded. Its public page will go, and all "
        "Parties will be sent your reason. If only its name or dates are wrong, correct it instead."
    )
    button = "Remove the event"
    warning = True

    def perform(self, data: dict[str, Any]) -> str:
        remove_event(event_id=self.event.pk, **data, **self.acting)
        self.confirm(f"The event is removed. {recipients_message(None)}")
        return reverse("console:events")
