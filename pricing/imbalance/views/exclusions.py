from datetime import datetime
from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.defaultfilters import pluralize
from django.urls import reverse_lazy
from django.views.decorators.http import require_safe

from p232site.accounts.models import User
from p232site.accounts.queries import require_role, signed_in
from p232site.accounts.views import ActionView
from p232site.core.forms import FormT
from p232site.core.paging import page_of
from p232site.files.actions.uploads import SentTable, TablePlan
from p232site.files.views.uploads import TableUploadView, describe_additions
from p232site.market.forms import ReasonForm, TableForm
from p232site.market.queries.instructions import RECORDERS
from pricing.imbalance.actions import exclusions
from pricing.imbalance.documents.exclusions import new_exclusion, read_exclusions
from pricing.imbalance.forms import ExclusionForm
from pricing.imbalance.models import Exclusion


@require_safe
def exclusion_list(request: HttpRequest) -> HttpResponse:
    context = {
        "page": page_of(request, Exclusion.objects.all()),
        "may_exclude": not signed_in(request).roles.isdisjoint(RECORDERS),
    }
    return render(request, "imbalance/console/exclusions.html", context)


def _record(given: list[Exclusion], *, by: User, now: datetime) -> str:
    added = len(exclusions.record_exclusions(exclusions=given, by=by, now=now))
    message = f"{added:,} exclusion{pluralize(added)} recorded."
    if repeats := len(given) - added:
        message += f" {repeats:,} {pluralize(repeats, 'was,were')} already on record."
    return message


class ExclusionView(ActionView[FormT]):
    back_url = reverse_lazy("console:exclusions")


class RecordExclusion(ExclusionView[ExclusionForm]):
    form_class = ExclusionForm
    title = "Leave periods out of prices"
    button = "Leave them out"

    def perform(self, data: dict[str, Any]) -> str:
        return self.done(_record([new_exclusion(**data)], **self.acting))


def plan_exclusions(sent: SentTable) -> TablePlan:
    require_role(sent.by, *RECORDERS)
    given = read_exclusions(sent.document)
    effects = [
        describe_additions("exclusion", new=len(exclusions.not_on_record(given)), given=len(given)),
        "Prices worked out from then on leave these periods out. The reasons are published.",
    ]
    return TablePlan(effects, lambda: _record(given, **sent.acting))


class UploadExclusions(TableUploadView[TableForm], ExclusionView[TableForm]):
    form_class = TableForm
    title = "Upload exclusions"
    introduction = (
        "The file needs the headings Settlement Date, First period, Last period and Reason. Leave "
        "both periods empty for a whole day, or the last empty for a single period.\n\n"
        "Reasons are published. If any row is wrong, nothing is recorded."
    )
    confirm_button = "Record the exclusions"
    plan = staticmethod(plan_exclusions)


class RemoveExclusion(ExclusionView[ReasonForm]):
    form_class = ReasonForm
    title = "Remove an exclusion"
    button = "Remove the exclusion"
    warning = True

    @cached_property
    def exclusion(self) -> Exclusion:
        return get_object_or_404(Exclusion, pk=self.kwargs["exclusion_id"])

    @property
    def introduction(self) -> str:
        return f"Prices worked out from now on will be able to use {self.exclusion}."

    def perform(self, data: dict[str, Any]) -> str:
        exclusions.remove_exclusion(exclusion_id=self.exclusion.pk, **data, **self.acting)
        return self.done("The exclusion is removed.")
