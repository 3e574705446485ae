"""The parts of a draft that only form /02 has."""

from functools import cached_property
from typing import Any, TypeVar

from django.http import Http404

from claims.actions.fuel_security import add_directors_statement, save_costs, save_period
from claims.forms.drafts import PartForm
from claims.forms.evidence import store_uploads
from claims.forms.fuel_security import CostsForm, DirectorsStatementForm, PeriodForm
from claims.models import Claim, Evidence
from claims.queries.claim_windows import has_anticipation
from claims.queries.exceptional_costs import anticipation_deadline, costs_of, whole_cost
from claims.queries.series import claim_restated_by, earlier_awards_issued, others_in_series
from claims.views.base import own_claim
from claims.views.draft_sections import PartView

_Form = TypeVar("_Form", bound=PartForm)


class FuelSecurityView(PartView[_Form]):
    @cached_property
    def claim(self) -> Claim:
        claim = own_claim(self.request, self.kwargs["reference"])
        if claim.is_black_start:
            raise Http404
        return claim


class PeriodView(FuelSecurityView[PeriodForm]):
    title = "Period covered"
    template_name = "claims/period.html"
    form_class = PeriodForm

    def perform(self, data: dict[str, Any]) -> str:
        save_period(claim_id=self.claim.pk, by=self.user, now=self.now, **data)
        return self.back_url


class CostsView(FuelSecurityView[CostsForm]):
    title = "Exceptional Costs"
    template_name = "claims/costs.html"
    form_class = CostsForm

    def get_form_kwargs(self) -> dict[str, Any]:
        anticipated = has_anticipation(self.claim.event, self.claim.direction)
        before = costs_of(claim_restated_by(self.claim))
        return super().get_form_kwargs() | {"anticipated": anticipated, "before": before}

    def saved(self) -> dict[str, Any]:
        reason = {"correction_reason": self.claim.correction_reason}
        return {**CostsForm.values_of(self.claim.costs.all()), **reason}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            earlier=others_in_series(self.claim).live(),
            awarded=earlier_awards_issued(self.claim),
            anticipation_deadline=anticipation_deadline(self.claim),
            **kwargs,
        )

    def perform(self, data: dict[str, Any]) -> str:
        save_costs(
            claim_id=self.claim.pk,
            costs=CostsForm.costs_in(data),
            correction_reason=data.get("correction_reason", ""),
            revision=data["revision"],
            by=self.user,
            now=self.now,
        )
        return self.back_url


class DirectorsStatementView(FuelSecurityView[DirectorsStatementForm]):
    title = "Director’s statement"
    template_name = "claims/directors_statement.html"
    form_class = DirectorsStatementForm

    def saved(self) -> dict[str, Any]:
        return {"director": self.claim.director, "amount": self.claim.director_amount}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        enclosed = self.claim.evidence.filter(kind=Evidence.Kind.DIRECTORS_STATEMENT).first()
        return super().get_context_data(enclosed=enclosed, total=whole_cost(self.claim), **kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        file = next(iter(store_uploads(data.pop("uploads")[:1], self.now)), None)
        add_directors_statement(
            claim_id=self.claim.pk, file=file, by=self.user, now=self.now, **data
        )
        return self.back_url
