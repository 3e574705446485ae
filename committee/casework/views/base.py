"""Shared helpers and the base view for the console's pages about one claim."""

from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from claims.models import Claim
from claims.models.claim import ClaimQuerySet
from committee.casework.queries.access import cases_for
from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.audit.views import record_access
from p232site.core.forms import FormT

_PART_BY_SECTION = {"requests": "requests", "advice": "papers", "notes": "papers"}


def find_case(request: HttpRequest, reference: str, among: ClaimQuerySet | None = None) -> Claim:
    claims = cases_for(signed_in(request)) if among is None else among
    return get_object_or_404(
        claims.select_related("event", "party", "schedule"), reference=reference
    )


def open_case(
    request: HttpRequest, reference: str, action: str, among: ClaimQuerySet | None = None
) -> Claim:
    """Find the claim, and write an audit entry that this person has looked at it."""
    claim = find_case(request, reference, among)
    record_access(request, action, claim)
    return claim


def review_url(claim: Claim, section: str = "") -> str:
    """Return the URL of the claim's review page, opened at the heading whose id is `section`."""
    query = {"part": part} if (part := _PART_BY_SECTION.get(section)) else None
    return reverse("console:claim", args=[claim.reference], query=query, fragment=section or None)


class CaseView(ActionView[FormT]):
    """A form about the claim whose `reference` is in the address."""

    section = ""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        page = super().get(request, *args, **kwargs)
        record_access(request, "claim.form_opened", self.claim, page=request.path)
        return page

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
        return {**super().get_form_kwargs(), "claim": self.claim, "user": self.user}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(claim=self.claim, **kwargs)

    def done(self, message: str) -> str:
        """Show a success message, and return the URL of the review page."""
        self.confirm(message)
        return review_url(self.claim, self.section).partition("#")[0]
