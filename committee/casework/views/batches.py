"""Steps taken on all the claims that are selected in the queue."""

from functools import cached_property
from typing import Any, TypeVar
from uuid import UUID

from django.urls import reverse

from claims.models import Claim
from committee.casework.actions.assessments import current_caseload
from committee.casework.actions.desk import assign_claim
from committee.casework.actions.papers import record_as_complete
from committee.casework.actions.reasons import give_standard_reasons
from committee.casework.actions.referring import refer_for_first_time
from committee.casework.forms import batches as forms
from committee.casework.queries.access import cases_for
from committee.casework.queries.bulk import bars_to_standard_reasons
from committee.casework.queries.completeness import bars_to_bulk_check
from committee.casework.views.queue import matching
from p232site.accounts.views import ActionView
from p232site.audit.actions import trail
from p232site.core.batches import each_of

_Form = TypeVar("_Form", bound=forms.BatchForm)


class BatchView(ActionView[_Form]):
    """A form that acts on the ticked claims, or with `all` on every one that the filters match."""

    template_name = "casework/batch.html"
    what_was_done: str

    def act_on(self, claim: Claim, data: dict[str, Any]) -> object:
        raise NotImplementedError

    @cached_property
    def claims(self) -> list[Claim]:
        request, claims = self.request, cases_for(self.user).order_by("lodged_at")
        if request.method == "POST":
            claims = claims.filter(reference__in=request.POST.get("references", "").split())
        elif "all" in request.GET:
            claims = matching(request)
        else:
            claims = claims.filter(reference__in=request.GET.getlist("claim"))
        return list(claims.select_related("party"))

    def bars(self) -> dict[UUID, str]:
        """Return why the step is not offered for a claim, by the claim's key."""
        return {}

    @cached_property
    def left_out(self) -> dict[Claim, str]:
        bars = self.bars()
        return {claim: bars[claim.pk] for claim in self.claims if bars.get(claim.pk)}

    @cached_property
    def offered(self) -> list[Claim]:
        return [claim for claim in self.claims if claim not in self.left_out]

    @property
    def back_url(self) -> str:
        filters = {key: v for key, v in self.request.GET.items() if key not in ("all", "claim")}
        return reverse("console:claims", query=filters)

    def get_initial(self) -> dict[str, Any]:
        claims = self.claims if self.request.method == "POST" else self.offered
        return {"references": " ".join(claim.reference for claim in claims)}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        trail.record(
            "register.viewed", subject=self.user, by=self.user, at=self.now, register="Claims"
        )
        total = sum(claim.amount_claimed or 0 for claim in self.offered)
        return super().get_context_data(total=total, **kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        del data["references"]
        self.report(each_of(self.claims, lambda each: self.act_on(each, data)), self.what_was_done)
        return self.back_url


class AssignMany(BatchView[forms.AssignForm]):
    form_class = forms.AssignForm
    title = button = "Assign the claims"
    what_was_done = "Claims assigned"

    def act_on(self, claim: Claim, data: dict[str, Any]) -> None:
        assign_claim(claim_id=claim.pk, **data, **self.acting)


class ReferMany(BatchView[forms.ReferManyForm]):
    form_class = forms.ReferManyForm
    title = button = "Refer the claims"
    introduction = (
        "Each member sees a claim once they have declared no conflict with its Party. A claim "
        "that a committee has already is left with it."
    )
    what_was_done = "Claims referred"

    def act_on(self, claim: Claim, data: dict[str, Any]) -> None:
        committee_id = data["committee"].pk
        refer_for_first_time(claim_id=claim.pk, committee_id=committee_id, **self.acting)


class StandardReasonsView(BatchView[forms.StandardReasonsForm]):
    form_class = forms.StandardReasonsForm
    title = "Draft standard reasons"
    button = "Save the reasons"
    introduction = (
        "For claims that stand as claimed, with no open warning or request. Nothing is decided "
        "until the committee votes."
    )
    what_was_done = "Claims given these reasons"

    def bars(self) -> dict[UUID, str]:
        return bars_to_standard_reasons(current_caseload(self.claims), self.user)

    def act_on(self, claim: Claim, data: dict[str, Any]) -> None:
        give_standard_reasons(claim_id=claim.pk, **data, require_clear=True, **self.acting)


class CompleteMany(BatchView[forms.BatchForm]):
    form_class = forms.BatchForm
    title = button = "Record the claims as complete"
    introduction = (
        "Each was signed here, and has a total, a statement, instructions, a schedule and at least "
        "one file of evidence. That says nothing of what is in the files, so the committee is told "
        "that these were checked in bulk."
    )
    what_was_done = "Claims recorded as complete"

    def bars(self) -> dict[UUID, str]:
        return bars_to_bulk_check(self.claims)

    def act_on(self, claim: Claim, data: dict[str, Any]) -> None:
        record_as_complete(claim_id=claim.pk, **self.acting)
