"""A draft's warnings: shown as its figures are typed, and answered with a note."""

from functools import cached_property
from typing import Any, TypeVar

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import reverse

from claims.actions.drafts import save_warning_note
from claims.forms.drafts import PartForm, WarningNoteForm
from claims.queries.checks import checks_on_draft
from claims.queries.volumes import volume_study
from claims.rules.checks import Check
from claims.views.base import DraftView
from claims.views.draft_sections import PartView

_Form = TypeVar("_Form", bound=PartForm)


class CheckedPartView(PartView[_Form]):
    """A part of a draft that shows its share of the signing page's checks after each autosave."""

    def checks(self) -> list[Check]:
        if not self.claim.revision_of(self.part):
            return []  # A page that nobody has filled in yet has nothing wrong with it.
        found = checks_on_draft(self.claim, self.now)
        return [check for check in found if check.remedy == self.request.path]

    def parts_for(self, checks: list[Check]) -> dict[str, str]:
        context = {"claim": self.claim, "checks": checks}
        return {"checks": render_to_string("claims/parts/live_checks.html", context, self.request)}

    def live_parts(self) -> dict[str, str]:
        return self.parts_for(self.checks())

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(live=self.live_parts(), **kwargs)


class WarningNoteView(DraftView[WarningNoteForm]):
    form_class = WarningNoteForm
    template_name = "claims/warning_note.html"
    title = "Add a note for the committee"
    button = "Save the note"

    @property
    def back_url(self) -> str:
        """The page that the warning was read on, if that is one of this claim's."""
        page = self.request.GET.get("next", "")
        if page.startswith(self.claim.get_absolute_url()):
            return page
        return reverse("claims:check", args=[self.claim.reference])

    @cached_property
    def check(self) -> Check | None:
        study = volume_study(self.claim, only_unit=self.request.GET.get("unit"))
        checks = checks_on_draft(self.claim, self.now, study=study)
        return next((each for each in checks if each.key == self.kwargs["key"]), None)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        response = super().get(request, *args, **kwargs)
        if self.claim.is_draft and not self.check:
            messages.info(request, "That warning no longer stands, so it needs no note.")
            return redirect(self.back_url)
        return response

    def get_initial(self) -> dict[str, Any]:
        return {
            "note": self.claim.warning_notes.get(self.kwargs["key"], ""),
            "sentence": self.check and self.check.sentence,
        }

    def perform(self, data: dict[str, Any]) -> str:
        save_warning_note(claim_id=self.claim.pk, key=self.kwargs["key"], **data, **self.acting)
        return self.done("The note is saved." if data["note"] else "The warning has no note.")
