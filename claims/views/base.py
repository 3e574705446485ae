"""How the Lead Party's pages find a claim. Anyone else's is a 404."""

from functools import cached_property
from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from claims.models import Claim
from claims.queries.claim_windows import Stage, Window, windows_under
from claims.queries.entitlements import instructions_to
from claims.views.unsent import KeptFormView
from p232site.accounts.models import PartyRole
from p232site.accounts.queries import signed_in
from p232site.audit.views import record_access
from p232site.core.forms import FormT


def own_claim(request: HttpRequest, reference: str) -> Claim:
    claims = Claim.objects.owned_by(signed_in(request)).select_related("event", "party", "schedule")
    return get_object_or_404(claims, reference=reference)


def own_window(
    request: HttpRequest, subject_id: UUID, party_code: str, stage: str = Stage.FINAL
) -> Window:
    instructions = instructions_to(signed_in(request)).filter(lead_party__code=party_code)
    for window in windows_under(instructions):
        if (window.subject.pk, window.stage) == (subject_id, stage):
            return window
    raise Http404


def record_view(request: HttpRequest, claim: Claim, action: str = "viewed", **details: Any) -> None:
    record_access(request, f"claim.{action}", claim, **details)


def may_sign(request: HttpRequest, party_id: int) -> bool:
    return signed_in(request).party_roles.get(party_id) == PartyRole.SIGNATORY


class ClaimView(KeptFormView[FormT]):
    """A form about the claim whose `reference` is in the address."""

    @cached_property
    def claim(self) -> Claim:
        return own_claim(self.request, self.kwargs["reference"])

    @property
    def caption(self) -> str:
        return f"{self.claim.get_kind_display()} claim {self.claim}"

    @property
    def back_url(self) -> str:
        return self.claim.get_absolute_url()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        response = super().get(request, *args, **kwargs)
        record_view(request, self.claim, page=request.path)
        return response

    def get_form(self, form_class: type[FormT] | None = None) -> FormT:
        """Find the claim first, so that nothing sent for another Party's is read or stored."""
        _ = self.claim
        return super().get_form(form_class)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(claim=self.claim, **kwargs)


class DraftView(ClaimView[FormT]):
    """A form for a draft. Once the claim is lodged, GET redirects and the action refuses a POST."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.claim.is_draft:
            return redirect(self.claim)
        return super().get(request, *args, **kwargs)
