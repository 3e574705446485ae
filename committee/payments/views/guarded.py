"""The part of an approval page that shows the disclosure guard's warnings (COMMITTEE-11)."""

from functools import cached_property
from typing import Any

from committee.disclosure.queries import Verdict
from committee.payments.forms import GuardedForm
from p232site.accounts.views import ActionView


class GuardedApproval(ActionView[Any]):
    form_class: type[Any] = GuardedForm

    def check(self) -> Verdict:
        """Return what the figures being approved would give away."""
        raise NotImplementedError

    @cached_property
    def verdict(self) -> Verdict:
        return self.check()

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"needs_reason": bool(self.verdict.warnings)}
