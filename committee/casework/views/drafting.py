"""The forms for a finding and for the reasons, which open on the claim's working screen."""

from typing import Any, TypeVar
from urllib.parse import urlencode

from django import forms
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render

from committee.casework.actions.assessments import assessment_of
from committee.casework.actions.findings import add_adjustment, draft_adjustment
from committee.casework.actions.reasons import give_reasons
from committee.casework.forms.base import CaseForm
from committee.casework.forms.findings import AdjustmentForm, ReasonsForm
from committee.casework.queries.access import require_edit_permission
from committee.casework.queries.effects import Effect
from committee.casework.views.base import CaseView, review_url
from committee.casework.views.findings import FindingView
from committee.casework.views.review import working_screen
from p232site.audit.views import record_access
from p232site.core.errors import Refused

_Form = TypeVar("_Form", bound=CaseForm)


class _ScreenView(CaseView[_Form]):
    """A form on the working screen. Sent by a `look` button, it is shown again and not saved."""

    template_name = "casework/review.html"

    def get_form(self, form_class: Any = None) -> _Form:
        require_edit_permission(self.user, self.claim, self.now)
        return super().get_form(form_class)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)  # This refuses before a viewing is recorded.
        return context | working_screen(self.request, self.claim.reference)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "look" not in request.POST:
            return super().post(request, *args, **kwargs)
        form = self.form_class(claim=self.claim, user=self.user)
        form.initial = form.initial | request.POST.dict()
        context = self.unsaved(self.get_form())
        find = request.POST.get("find", "")
        if request.POST["look"] == "search" and find != request.GET.get("find", ""):
            query = urlencode({"part": request.GET.get("part", "decision"), "find": find})
            return HttpResponseRedirect(f"{request.path}?{query}#viewer", preserve_request=True)
        return self.render_to_response(self.get_context_data(form=form, **context))

    def unsaved(self, form: _Form) -> dict[str, Any]:
        """Return any context to show beside a form that has been filled in but not saved."""
        return {}

    def done(self, message: str) -> str:
        """Show a success message, and return to the screen with the same evidence open."""
        self.confirm(message)
        asked = self.request.GET.items()
        place = urlencode([each for each in asked if each[0] in ("file", "page", "find")])
        return review_url(self.claim) + (place and f"?{place}")


class AdjustView(_ScreenView[AdjustmentForm], FindingView[AdjustmentForm]):
    form_class = AdjustmentForm
    title = "Allow, adjust or refuse"
    button = "Record the finding"
    can_try = True

    def get_initial(self) -> dict[str, Any]:
        return {"bm_unit": self.request.GET.get("unit")}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "try" not in request.POST:
            return super().post(request, *args, **kwargs)
        form = self.get_form()
        context = {"form": form, "effect": self._try(form)}
        if request.POST["try"] != "live":
            return self.render_to_response(self.get_context_data(**context))
        record_access(request, "claim.finding_tried", self.claim)
        return render(request, "casework/review/effect.html", context)

    def unsaved(self, form: AdjustmentForm) -> dict[str, Any]:
        return {"effect": self._try(form)}

    def _try(self, form: AdjustmentForm) -> Effect | None:
        """Return the finding's effect, which needs no reason, or else leave errors on the form."""
        form.fields["reason"].required = False
        is_valid = form.is_valid()
        form.fields["reason"].required = True
        if not is_valid:
            return None
        terms = {name: value for name, value in form.cleaned_data.items() if name != "reason"}
        try:
            return self.effect(draft_adjustment(self.claim, **terms))
        except Refused as refusal:
            form.add_refusal(refusal)
            return None

    def perform(self, data: dict[str, Any]) -> str:
        return self.recorded(add_adjustment(claim_id=self.claim.pk, **data, **self.acting))


class ReasonsView(_ScreenView[ReasonsForm]):
    form_class = ReasonsForm
    title = "Reasons for the notice"
    button = "Save the reasons"
    introduction = (
        "The Lead Party will read all of this, once the committee has voted for it. Name no other "
        "claimant. Changing it voids any votes already cast."
    )

    def get_initial(self) -> dict[str, Any]:
        assessment = assessment_of(self.claim)
        return {**forms.model_to_dict(assessment), "revision": assessment.wording_revision}

    def form_invalid(self, form: ReasonsForm) -> HttpResponse:
        latest = assessment_of(self.claim)
        overtaken = form.cleaned_data.get("revision") != latest.wording_revision
        form.show_again(revision=latest.wording_revision)
        return self.render_to_response(
            self.get_context_data(form=form, theirs=latest if overtaken else None)
        )

    def perform(self, data: dict[str, Any]) -> str:
        give_reasons(claim_id=self.claim.pk, **data, **self.acting)
        return self.done("The reasons have been saved.")
