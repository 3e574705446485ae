"""The typed parts of a draft, which colleagues share."""

from typing import Any, ClassVar, TypeVar

from django.http import HttpResponse

from claims.actions.drafts import save_statement
from claims.forms.drafts import PartForm, StatementForm
from claims.views.base import DraftView

_Form = TypeVar("_Form", bound=PartForm)


class PartView(DraftView[_Form]):
    """If a colleague saved first, it shows their version beside what was typed."""

    template_name = "claims/part.html"
    button = "Save and continue"
    part: ClassVar[str]

    def saved(self) -> dict[str, Any]:
        """The stored value of each field."""
        names = self.get_form_class().base_fields.keys() - {"revision"}
        return {name: getattr(self.claim, name) for name in names}

    def get_initial(self) -> dict[str, Any]:
        return self.saved() | {"revision": self.claim.revision_of(self.part)}

    def form_invalid(self, form: _Form) -> HttpResponse:
        self.claim.refresh_from_db()
        revision = self.claim.revision_of(self.part)
        if form.cleaned_data.get("revision") == revision:
            return super().form_invalid(form)
        theirs = [
            (form[name].label, value)
            for name, value in self.saved().items()
            if name in form.fields and value != form.cleaned_data.get(name)
        ]
        # Having been shown the other version, they may now save over it.
        form.show_again(revision=revision)
        return self.render_to_response(self.get_context_data(form=form, theirs=sorted(theirs)))


class StatementView(PartView[StatementForm]):
    title = "Statement"
    part = "statement"
    form_class = StatementForm

    def perform(self, data: dict[str, Any]) -> str:
        save_statement(claim_id=self.claim.pk, by=self.user, now=self.now, **data)
        return self.back_url
