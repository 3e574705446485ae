"""The Authority's pages: its copy of each Fuel Security application, and its guidance."""

from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse_lazy
from django.views.decorators.http import require_safe

from claims.models import Claim
from claims.models.claim import ClaimQuerySet
from committee.casework.actions.guidance import record_guidance, withdraw_guidance
from committee.casework.forms.guidance import GuidanceForm
from committee.casework.models import Guidance
from committee.casework.queries.access import claims_read_by, guidance_open_to
from committee.casework.views.base import open_case
from p232site.accounts.models import User
from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.core.forms import Form
from p232site.core.paging import page_of


def applications_for(user: User) -> ClaimQuerySet:
    return claims_read_by(user).filter(kind=Claim.Kind.FUEL_SECURITY)


@require_safe
def application_list(request: HttpRequest) -> HttpResponse:
    claims = applications_for(signed_in(request)).select_related("party", "event", "direction")
    page = page_of(request, claims.order_by("-lodged_at"))
    return render(request, "casework/applications.html", {"page": page})


@require_safe
def application(request: HttpRequest, reference: str) -> HttpResponse:
    """Show what was lodged and what was decided (G5.4.1), but none of the deliberations."""
    claim = open_case(request, reference, "claim.viewed", applications_for(signed_in(request)))
    context = {
        "claim": claim,
        "evidence": claim.evidence.select_related("file"),
        "outcomes": claim.outcomes.issued().prefetch_related("notice", "corrected_notices"),
        "guidance": Guidance.objects.bearing_on(claim),
        "file_page": "console:application_file",
        "may_guide": True,
    }
    return render(request, "casework/application.html", context)


@require_safe
def guidance_list(request: HttpRequest) -> HttpResponse:
    guidance = guidance_open_to(signed_in(request)).select_related("event", "claim")
    page = page_of(request, guidance.order_by("-recorded_at"))
    return render(request, "casework/guidance.html", {"page": page})


class RecordGuidanceView(ActionView[GuidanceForm]):
    form_class = GuidanceForm
    title = "Record guidance or an exclusion"
    introduction = (
        "The committee must take account of the Authority’s guidance (G2.2.2, G5.7). In a Black "
        "Start claim it must also leave out any cost that the Authority directs it to.\n\nWhat is "
        "recorded about one claim also bears on any that replaces or follows it."
    )
    button = "Record it"
    back_url = reverse_lazy("console:guidance")

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {name: self.request.GET.get(name) for name in ("event", "claim")}
        return {**super().get_form_kwargs(), "initial": initial, "user": self.user}

    def perform(self, data: dict[str, Any]) -> str:
        event, claim = data.pop("event"), data.pop("claim")
        guidance = record_guidance(
            event_id=event.pk, claim_id=claim and claim.pk, **data, **self.acting
        )
        only_guides = " For Fuel Security the Authority can only guide, so it binds nobody (G5.7)."
        return self.done(
            f"{guidance} has been recorded.{only_guides * (guidance.kind != data['kind'])}"
        )


class WithdrawGuidanceView(ActionView[Form]):
    title = button = "Withdraw it"
    introduction = "It stays on record, and no determination already made is changed."
    warning = True
    back_url = reverse_lazy("console:guidance")

    @cached_property
    def guidance(self) -> Guidance:
        return get_object_or_404(guidance_open_to(self.user), pk=self.kwargs["key"])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        self.caption = f"{self.guidance.get_kind_display()} {self.guidance}"
        return super().get_context_data(**kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        withdraw_guidance(guidance_id=self.guidance.pk, **self.acting)
        return self.done(f"{self.guidance} has been withdrawn.")
