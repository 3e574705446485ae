"""How the console's pages find a claim."""

from functools import cached_property
from typing import Any, TypeVar

from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse

from claims.models import Claim
from p232site.accounts.roles import signed_in
from p232site.core.forms import Form
from p232site.core.views import ActionView

_Form = TypeVar("_Form", bound=Form)


def find_case(request: HttpRequest, reference: str) -> Claim:
    claims = Claim.objects.reviewable_by(signed_in(request))
    claims = claims.select_related("event", "party", "direction", "schedule", "signed_by")
    return get_object_or_404(claims, reference=reference)


def review_url(claim: Claim, section: str = "") -> str:
    return reverse("console:claim", args=[claim.reference], fragment=section or None)


class CaseView(ActionView[_Form]):
    """A form about the claim whose `reference` is in the address."""

    section = ""

    @cached_property
    def claim(self) -> Claim:
        return find_case(self.request, self.kwargs["reference"])

    @property
    def caption(self) -> str:
        return f"{self.claim}, {self.claim.party.name}"

    @property
    def back_url(self) -> str:
        return review_url(self.claim, self.section)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "claim": self.claim}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(claim=self.claim, **kwargs)

    def done(self, message: str) -> str:
        """Say what happened, back on the review page."""
        self.confirm(message)
        return review_url(self.claim)


class CaseForm(Form):
    def __init__(self, *args: Any, claim: Claim, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.claim = claim
        self.fit_to_claim()

    def fit_to_claim(self) -> None:
        """Set the choices that depend on the claim, and drop the fields it has no use for."""
