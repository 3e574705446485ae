"""The parts of a draft that only form /02 has."""

from functools import cached_property
from typing import Any, TypeVar

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_safe

from claims.actions.fuel_security import remove_generator, save_costs, save_generator, save_period
from claims.forms.drafts import PartForm
from claims.forms.evidence import store_uploads
from claims.forms.fuel_security import CostsForm, DirectorsStatementForm, PeriodForm
from claims.models import Claim, Generator
from claims.queries.exceptional_costs import (
    anticipation_deadline,
    costs_of,
    directed_units,
    directors_statement_problems,
    generator_problems,
    may_anticipate,
    whole_cost,
)
from claims.queries.generators import days_claimed, days_of, require_new_statement
from claims.queries.series import claim_restated_by, earlier_awards_issued, others_in_series
from claims.queries.task_list import next_page
from claims.rules.restating import Cost
from claims.views.base import DraftView, own_claim, record_view
from claims.views.draft_sections import PartView
from claims.views.warnings import CheckedPartView
from p232site.files.documents.pdf import render_pdf
from p232site.files.views.downloads import made_download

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
        save_period(claim_id=self.claim.pk, **data, **self.acting)
        return self.onward("claims:period")


class CostsView(FuelSecurityView[CostsForm], CheckedPartView[CostsForm]):
    title = "Exceptional Costs"
    template_name = "claims/costs.html"
    form_class = CostsForm

    def get_form_kwargs(self) -> dict[str, Any]:
        anticipated = may_anticipate(self.claim)
        return super().get_form_kwargs() | {"anticipated": anticipated, "before": self.before}

    @cached_property
    def before(self) -> dict[str, Cost]:
        return costs_of(claim_restated_by(self.claim))

    def saved(self) -> dict[str, Any]:
        reason = {"correction_reason": self.claim.correction_reason}
        return {**CostsForm.values_of(self.claim.costs.all()), **reason}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        before, to_date = sum(map(sum, self.before.values())), whole_cost(self.claim)
        return super().get_context_data(
            stated_before=before,
            new=to_date - before,
            to_date=to_date,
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
            **self.acting,
        )
        return self.onward("claims:costs")


class DirectorsStatementView(FuelSecurityView[DirectorsStatementForm]):
    title = "Director’s statement"
    template_name = "claims/directors_statement.html"
    form_class = DirectorsStatementForm
    part = "directors_statement"

    @property
    def place(self) -> int:
        """The Generator's position, from 1. One past the last means a new Generator."""
        place = int(self.kwargs.get("place", 1))
        if not 1 <= place <= self.claim.generators.count() + 1:
            raise Http404
        return place

    @property
    def generator(self) -> Generator | None:
        return self.claim.generators.all()[self.place - 1 : self.place].first()

    def get_form_kwargs(self) -> dict[str, Any]:
        may_correct = bool(self.claim.amounts_enclosed) and self.request.method == "POST"
        options = {"units": directed_units(self.claim), "may_correct": may_correct}
        return super().get_form_kwargs() | options

    def saved(self) -> dict[str, Any]:
        names, generator = ("name", "bm_units", "director", "amount"), self.generator
        first_day, last_day = days_of(generator) if generator else days_claimed(self.claim)
        details = {name: getattr(generator, name) for name in names} if generator else {}
        return details | {"first_day": first_day, "last_day": last_day}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        generators = list(self.claim.generators.select_related("statement__file"))
        return super().get_context_data(
            generators=generators,
            problems=generator_problems(self.claim, generators),
            generator=self.generator,
            total=whole_cost(self.claim),
            **kwargs,
        )

    def perform(self, data: dict[str, Any]) -> str:
        claim, place = self.claim, self.place
        file = next(iter(store_uploads(data.pop("uploads")[:1], self.now, claim.party_id)), None)
        if not data.pop("was_mistyped", False) and file:
            require_new_statement(claim, file, data["amount"])
        for name, day in zip(("first_day", "last_day"), days_claimed(claim), strict=True):
            if data[name] == day:  # Left as offered, it moves with the period that is claimed.
                data[name] = None
        generator = save_generator(claim_id=claim.pk, place=place, file=file, **data, **self.acting)
        if generator.statement is None or generator.needs_new_statement:
            self.confirm("Saved. Now print the statement, have it signed, and enclose it here.")
        elif directors_statement_problems(generator.claim):
            self.confirm("Saved. The statements do not yet cover the claim.")
        else:
            return next_page(claim, "claims:directors_statement", self.now)
        return reverse("claims:generator", args=[claim.reference, place])


class RemoveGeneratorView(DraftView[PartForm]):
    form_class = PartForm
    introduction = (
        "Its director’s statement is removed with it. The claim’s costs stay as they are."
    )
    button = "Remove it"
    warning = True

    @property
    def title(self) -> str:
        return f"Remove {_generator_at(self.claim, self.kwargs['place'])}?"

    def get_initial(self) -> dict[str, Any]:
        _generator_at(self.claim, self.kwargs["place"])
        return {"revision": self.claim.revision_of("directors_statement")}

    def perform(self, data: dict[str, Any]) -> str:
        claim, place = self.claim, self.kwargs["place"]
        remove_generator(claim_id=claim.pk, place=place, **data, **self.acting)
        return reverse("claims:directors_statement", args=[claim.reference])


@require_safe
@login_required
def statement_to_sign(request: HttpRequest, reference: str, place: int) -> HttpResponse:
    claim = own_claim(request, reference)
    generator = _generator_at(claim, place)
    if not claim.statement.strip():
        messages.info(request, "Write the claim’s statement first: the director’s repeats it.")
        return redirect("claims:statement", reference)
    record_view(request, claim, page=request.path)
    units = generator.bm_units or directed_units(claim)
    context = {"claim": claim, "generator": generator, "units": units, "days": days_of(generator)}
    pdf = render_pdf("claims/directors_statement_pdf.html", context)
    return made_download(f"{claim}-directors-statement-{place}.pdf", pdf, "application/pdf")


def _generator_at(claim: Claim, place: int) -> Generator:
    generators = list(claim.generators.all())
    if not 1 <= place <= len(generators):
        raise Http404
    return generators[place - 1]
