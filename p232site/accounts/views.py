"""The base of every page that changes something."""

from datetime import datetime
from typing import Any, TypedDict

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.generic import FormView

from p232site.accounts.models import User
from p232site.accounts.queries import signed_in
from p232site.core.arrival import arrived_at
from p232site.core.batches import Batch
from p232site.core.errors import Refused
from p232site.core.forms import Form, FormT


class _Acting(TypedDict):
    by: User
    now: datetime


class ActionView(FormView[FormT]):
    """A form view that calls one action, and shows a refusal as errors on the filled-in form.

    `title`, `caption`, `introduction`, `button` and `back_url` feed the default template, which
    reads them from the view; any of them may be a property.
    """

    template_name = "action.html"
    form_class: type[Any] = Form  # no fields, so the page only asks for confirmation

    def perform(self, data: dict[str, Any]) -> str:
        """Call the action, and return the address to go to next."""
        raise NotImplementedError

    @property
    def user(self) -> User:
        return signed_in(self.request)

    @property
    def now(self) -> datetime:
        return arrived_at(self.request)

    @property
    def acting(self) -> _Acting:
        """The two arguments that every action takes: who is acting, and when."""
        return {"by": self.user, "now": self.now}

    def confirm(self, message: str) -> None:
        messages.success(self.request, message)

    def done(self, message: str) -> str:
        """Show a success message, and return the view's `back_url`."""
        self.confirm(message)
        return str(self.back_url)  # type: ignore[attr-defined]  # see the class docstring

    def report(self, batch: Batch[Any], what: str) -> None:
        """Report a batch to the user, as in “Claims referred: 58”, and why any was skipped."""
        if batch.done or not batch.skipped:
            self.confirm(f"{what}: {len(batch.done):,}.")
        if batch.skipped:
            lines = [f"Skipped: {len(batch.skipped):,}.", *batch.why_skipped]
            messages.warning(self.request, "\n".join(lines))

    def form_valid(self, form: FormT) -> HttpResponse:
        try:
            return redirect(self.perform(form.cleaned_data))
        except Refused as refusal:
            form.add_refusal(refusal)
            return self.form_invalid(form)
