from functools import cached_property
from typing import Any
from uuid import UUID

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from p232site.core.forms import Form, FormT
from p232site.market.forms import MinuteForm, minute_from
from p232site.market.views.base import EventActionView, event_context
from pricing.imbalance import forms
from pricing.imbalance.actions.approval import (
    approve_price,
    choose_price,
    correct_price_table,
    enter_price_table,
)
from pricing.imbalance.actions.derivation import derive_correction, derive_price
from pricing.imbalance.models import SinglePrice
from pricing.imbalance.queries.days_used import why_outdated
from pricing.imbalance.views.price_details import (
    changes_context,
    period_context,
    price_context,
    slips_context,
)
from pricing.rules.single_price import Method


def price_url(price: SinglePrice) -> str:
    return reverse("console:price", args=[price.event_id, price.pk])


@require_safe
def event_prices(request: HttpRequest, event_id: UUID) -> HttpResponse:
    context = event_context(request, event_id)
    context["prices"] = prices = context["event"].single_prices.all()
    context["corrected"] = {each.corrects_id for each in prices if each.is_approved}
    context["any_approved"] = any(each.is_approved for each in context["prices"])
    return render(request, "imbalance/console/event_prices.html", context)


@require_safe
def price(request: HttpRequest, event_id: UUID, price_id: UUID) -> HttpResponse:
    found = get_object_or_404(SinglePrice, event_id=event_id, pk=price_id)
    context = event_context(request, event_id) | price_context(found) | slips_context(found)
    context["outdated"] = why_outdated(found)
    return render(request, "imbalance/console/price.html", context)


@require_safe
def price_period(request: HttpRequest, event_id: UUID, price_id: UUID, number: int) -> HttpResponse:
    found = get_object_or_404(SinglePrice, event_id=event_id, pk=price_id)
    return render(request, "imbalance/period.html", period_context(found, number))


class DerivePrice(EventActionView[forms.MethodForm]):
    form_class = forms.MethodForm
    tab = "event_prices"
    title = "Work out a price"
    introduction = (
        "For each half-hour, the Code takes the mean of the System Sell Price and System Buy Price "
        "over the 30 days before the event (T1.7). Keep these answers to follow it.\n\n"
        "Clock-change days, earlier events and emergency instructions are left out for you."
    )
    button = "Work out the price"

    def get_initial(self) -> dict[str, Any]:
        return self.request.GET.dict()  # The comparison page links here with a method.

    def perform(self, data: dict[str, Any]) -> str:
        method = Method(**data)
        return price_url(derive_price(event_id=self.event.pk, method=method, **self.acting))


class EnterPriceTable(EventActionView[forms.PriceTableForm]):
    form_class = forms.PriceTableForm
    tab = "event_prices"
    title = "Enter the Panel's own table"
    introduction = (
        "If no average of past prices is suitable, the Panel may set the prices itself (T1.7.2)."
    )
    button = "Save the table"

    def perform(self, data: dict[str, Any]) -> str:
        return price_url(enter_price_table(event_id=self.event.pk, **data, **self.acting))


class PriceActionView(EventActionView[FormT]):
    @cached_property
    def price(self) -> SinglePrice:
        return get_object_or_404(self.event.single_prices, pk=self.kwargs["price_id"])

    @property
    def back_url(self) -> str:
        return price_url(self.price)


class CorrectPrice(PriceActionView[Form]):
    title = "Correct the price"

    @property
    def button(self) -> str:
        return "Work out the correction" if self.price.method else "Save the correction"

    @property
    def introduction(self) -> str:
        how = "Change the prices that are not as the Panel set them."
        if self.price.method:
            how = (
                f"{why_outdated(self.price)} The correction is made by the same method "
                f"({self.price}), from the right days."
            )
        return (
            f"{how} You will then see the prices before and after.\n\nNothing changes until the "
            "Panel has chosen the correction and the Authority has approved it. Claims not yet "
            "decided are then valued again, and awards already made are listed for the Panel."
        )

    def get_form_class(self) -> type[Form]:
        return forms.MethodCorrectionForm if self.price.method else forms.TableCorrectionForm

    def get_initial(self) -> dict[str, Any]:
        return {
            "multiplier": f"{self.price.multiplier.normalize():f}",
            "prices": "\n".join(f"{each.normalize():f}" for each in self.price.prices),
        }

    def perform(self, data: dict[str, Any]) -> str:
        correct = derive_correction if self.price.method else correct_price_table
        return price_url(correct(price_id=self.price.pk, **data, **self.acting))


class _PriceDecisionView(PriceActionView[FormT]):
    """A form that shows any likely slips, and what a correction changes, above its fields."""

    template_name = "imbalance/console/decision.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        shown = {"price": self.price} | slips_context(self.price) | changes_context(self.price)
        return super().get_context_data(**kwargs) | shown


class ChoosePrice(_PriceDecisionView[MinuteForm]):
    form_class = MinuteForm
    title = "Record the Panel's choice"
    button = "Record the choice"

    @property
    def introduction(self) -> str:
        return f"Method: {self.price}. It takes effect once the Authority's approval is recorded."

    def perform(self, data: dict[str, Any]) -> str:
        choose_price(price_id=self.price.pk, minute=minute_from(data), **self.acting)
        return self.done("The Panel's choice is recorded. It now awaits the Authority.")


class ApprovePrice(_PriceDecisionView[forms.ApprovalForm]):
    form_class = forms.ApprovalForm
    title = "Record the Authority's approval"
    button = "Record the approval"

    @property
    def introduction(self) -> str:
        reach = "will cover the whole event"
        if self.price.corrects:
            reach = "is a correction, so it will apply to periods that have already passed"
        elif self.event.single_prices.approved().exists():
            reach = "is a revision, so it will apply only to periods that have not yet started"
        told = "Parties with accounts and the Settlement Administration Agent will be told"
        if not settings.P232_AGENT_EMAILS:
            told = (
                "Parties with accounts will be told. No address is set up for the Settlement "
                "Administration Agent, so tell it yourself"
            )
        return (
            f"Method: {self.price}. This price {reach}.\n\n"
            f"It will be published, and {told}. After that, only a correction can change it."
        )

    def perform(self, data: dict[str, Any]) -> str:
        approve_price(price_id=self.price.pk, **data, **self.acting)
        return self.announced("The price is approved and published.")
