"""The typed parts of a draft, which colleagues share and which save as they are typed."""

from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS
from django.forms import BoundField
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect

from claims.actions.drafts import save_evidence_time, save_statement
from claims.forms.drafts import EvidenceTimeForm, FuelStatementForm, PartForm, StatementForm
from claims.forms.merging import saved_text
from claims.queries.task_list import next_page
from claims.views.base import DraftView
from p232site.core.errors import Refused

_Form = TypeVar("_Form", bound=PartForm)


class PartView(DraftView[_Form]):
    """Edit one part of a draft. If a colleague saved first, show their version beside this one.

    `static/js/autosave.js` sends the same form, and is answered in JSON. An autosave saves
    every answer that it can: a field that is refused keeps its saved value.
    """

    template_name = "claims/part.html"
    button = "Save and continue"

    @property
    def part(self) -> str:
        """The part's name for `edit_draft`, which is the URL's name by default."""
        return getattr(self.request.resolver_match, "url_name", "")

    @property
    def is_autosave(self) -> bool:
        return "X-Autosave" in self.request.headers

    def saved(self) -> dict[str, Any]:
        names = [name for name in self.get_form_class().base_fields if name != "revision"]
        return {name: getattr(self.claim, name) for name in names}

    def live_parts(self) -> dict[str, str]:
        """Return the HTML that each autosave puts into the page, by the id of its element."""
        return {}

    def worked_out(self, form: _Form) -> dict[str, str]:
        """Return the text of each field that the save itself changed, for the page to show."""
        return {}

    def reload(self) -> None:
        """Forget what was read before the save."""
        self.claim.refresh_from_db()

    def onward(self, url_name: str) -> str:
        """Return the page that follows this task. An autosave goes nowhere."""
        return "" if self.is_autosave else next_page(self.claim, url_name, self.now)

    def get_initial(self) -> dict[str, Any]:
        return self.saved() | {"revision": self.claim.revision_of(self.part)}

    def confirm(self, message: str) -> None:
        if not self.is_autosave:
            super().confirm(message)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.is_autosave:
            return super().post(request, *args, **kwargs)
        form = self.get_form()
        wrong = [field for field in form.visible_fields() if field.errors]
        if wrong:
            form = self._form_without(wrong)
        return self._autosave(form, {field.html_name: _refusal_of(field) for field in wrong})

    def form_invalid(self, form: _Form) -> HttpResponse:
        self.reload()
        revision = self.claim.revision_of(self.part)
        if form.cleaned_data.get("revision") == revision:
            return super().form_invalid(form)
        theirs = [
            (form[name].label, form.fields[name].prepare_value(value))
            for name, value in self.saved().items()
            if name in form.fields and value != form.cleaned_data.get(name)
        ]
        if not theirs and not form.files and form.errors.keys() == {NON_FIELD_ERRORS}:
            return redirect(self.back_url)  # the same answers, sent twice
        # The user is shown the other version, so their next save may overwrite it.
        form.show_again(revision=revision)
        return self.render_to_response(self.get_context_data(form=form, theirs=theirs))

    def _form_without(self, wrong: list[BoundField]) -> _Form:
        """Return the form as it was sent, but with the saved value in each of these fields."""
        kwargs = self.get_form_kwargs()
        data = kwargs["data"].copy()
        for field in wrong:
            data[field.html_name] = saved_text(field)
        return self.get_form_class()(**kwargs | {"data": data})

    def _autosave(self, form: _Form, refused: dict[str, dict[str, str]]) -> JsonResponse:
        if form.is_valid():
            # Compute the revision: by the time it was read back, a colleague might have saved.
            revision = form.cleaned_data["revision"] + 1
            try:
                self.perform(form.cleaned_data)
            except Refused as refusal:
                form.add_refusal(refusal)
            else:
                self.reload()
                saved = {"revision": revision, "refused": refused, "worked": self.worked_out(form)}
                return self._reply(saved)
        name, errors = next(iter(form.errors.items()))
        problem = refused[name]["problem"] if name in refused else errors[0]
        label = f"{form[name].label}: " if name in form.fields else ""
        self.reload()
        return self._reply({"problem": f"{label}{problem}"}, status=422)

    def _reply(self, outcome: dict[str, Any], status: int = 200) -> JsonResponse:
        return JsonResponse(outcome | {"parts": self.live_parts()}, status=status)


def _refusal_of(field: BoundField) -> dict[str, str]:
    return {
        "id": field.auto_id,
        "label": str(field.label),
        "problem": str(field.errors[0]),
        "kept": saved_text(field),
    }


class StatementView(PartView[PartForm]):
    title = "Statement"

    def get_form_class(self) -> type[PartForm]:
        return StatementForm if self.claim.is_black_start else FuelStatementForm

    def perform(self, data: dict[str, Any]) -> str:
        save_statement(claim_id=self.claim.pk, **data, **self.acting)
        return self.onward("claims:statement")


class EvidenceTimeView(PartView[EvidenceTimeForm]):
    title = "Evidence to follow"
    introduction = (
        "For this event you may ask, when you lodge, for 60 more Business Days in which to supply "
        "evidence (REQ 2.17). They count from the deadline for claims.\n\n"
        "The Claims Committee decides whether to allow it. The amount you claim is fixed when "
        "you lodge, and the claim itself is still due by its deadline."
    )
    form_class = EvidenceTimeForm

    def perform(self, data: dict[str, Any]) -> str:
        save_evidence_time(claim_id=self.claim.pk, **data, **self.acting)
        return self.onward("claims:evidence_time")
