"""A form sent after the sign-in expired is kept, and comes back once the person has signed in."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.mixins import LoginRequiredMixin
from django.http import HttpResponseRedirect

from p232site.accounts.views import ActionView
from p232site.core.forms import FormT

_KEY = "unsent_form"
_NEVER_KEPT = {"csrfmiddlewaretoken", "password", "declared"}
# Anyone can post without signing in, so keep no more than a real form could hold.
_MOST_CHARACTERS = 100_000


class KeptFormView(LoginRequiredMixin, ActionView[FormT]):
    keeps_typing = True  # `SessionGuard` lets the request through after signing its user out.

    def handle_no_permission(self) -> HttpResponseRedirect:
        typed = {name: text for name, text in self.request.POST.items() if name not in _NEVER_KEPT}
        if typed and len(str(typed)) <= _MOST_CHARACTERS:
            self.request.session[_KEY] = {"path": self.request.path, "typed": typed}
        return super().handle_no_permission()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        form, session = context["form"], self.request.session
        if form.errors and form.files.get("uploads"):
            # A browser forgets the chosen files, so the corrected form would be sent without them.
            form.add_error("uploads", "Nothing was uploaded, so choose what to attach again.")
        if session.get(_KEY, {}).get("path") == self.request.path:
            typed = session.pop(_KEY)["typed"]
            if not form.is_bound:
                form.initial = {name: typed.get(name) for name in form.fields}
                messages.warning(
                    self.request,
                    "Your sign-in had expired, so this form was not sent. What you typed has been "
                    "kept: check it, choose any files again, and send it.",
                )
        return context
