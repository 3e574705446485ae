"""A finding, or the acceptance of a warning, on the claims selected: previewed, then confirmed."""

from functools import cached_property
from typing import Any, TypeVar

from django.contrib import messages
from django.db.models import prefetch_related_objects
from django.http import HttpResponse
from django.shortcuts import redirect

from claims.models import Claim
from committee.casework.actions.assessments import current_caseload
from committee.casework.actions.bulk import accept_as_previewed, find_as_previewed
from committee.casework.forms.bulk import BulkAcceptanceForm, BulkFindingForm, PreviewedForm
from committee.casework.queries import bulk
from committee.casework.queries.caseload import Caseload
from committee.casework.views.batches import BatchView
from p232site.audit.actions import trail
from p232site.core.batches import each_of
from p232site.core.digests import digest_of_repr

_Form = TypeVar("_Form", bound=PreviewedForm)

_MOST_NAMED = 10
# Each claim is assessed afresh as it is confirmed, and one request must not run for minutes.
_MOST_AT_ONCE = 100


class PreviewedView(BatchView[_Form]):
    """The form comes back under a row for each claim, whose tick box has its plan's digest."""

    template_name = "casework/bulk.html"
    button = "Preview"

    def plans(self, form: _Form) -> list[bulk.Plan]:
        raise NotImplementedError

    def confirm_one(self, claim: Claim, form: _Form, previewed: str) -> None:
        raise NotImplementedError

    @cached_property
    def caseload(self) -> Caseload:
        return current_caseload(self.claims)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"claims": self.claims}

    def form_valid(self, form: _Form) -> HttpResponse:
        posted = self.request.POST
        terms = digest_of_repr([" ".join(str(each).split()) for each in form.cleaned_data.values()])
        if "confirm" not in posted:
            return self._preview(form, terms)
        if posted["confirm"] != terms:
            return self._preview(form, terms, "You changed the form, so check this new preview.")
        ticked = dict(each.partition(":")[::2] for each in posted.getlist("planned"))
        if not (claims := [claim for claim in self.claims if claim.reference in ticked]):
            return self._preview(form, terms, "Tick at least one claim.")
        batch = each_of(claims, lambda each: self.confirm_one(each, form, ticked[each.reference]))
        self.report(batch, self.what_was_done)
        if waiting := bulk.kept_out_of_blocks(current_caseload(batch.done), self.user):
            lines = [f"{claim}: {why}" for claim, why in waiting.items()][:_MOST_NAMED]
            heading = f"Not yet ready for a block: {len(waiting):,}."
            messages.warning(self.request, "\n".join([heading, *lines]))
        return redirect(self.back_url)

    def _preview(self, form: _Form, terms: str, problem: str = "") -> HttpResponse:
        plans, posted = self.plans(form), self.request.POST
        prefetch_related_objects([plan.claim for plan in plans], "party")
        possible = [plan for plan in plans if not plan.obstacle]
        ready = possible[:_MOST_AT_ONCE]
        effects = [plan.effect for plan in ready if plan.effect]
        ticked = {each.partition(":")[0] for each in posted.getlist("planned")}
        context = self.get_context_data(
            form=form,
            terms=terms,
            problem=problem,
            ready=ready,
            held_over=len(possible) - len(ready),
            unticked=set(posted.get("offered", "").split()) - ticked,
            left_out=[(plan.claim, plan.obstacle) for plan in plans if plan.obstacle],
            before=sum(effect.award_before for effect in effects),
            after=sum(effect.award_after for effect in effects),
        )
        entries = [(plan.claim, {"page": self.request.path}) for plan in plans]
        trail.record_each("claim.listed_in_bulk_preview", entries, by=self.user, at=self.now)
        return self.render_to_response(context)


class FindOnMany(PreviewedView[BulkFindingForm]):
    form_class = BulkFindingForm
    title = "Make one finding on many claims"
    introduction = "You will see each claim’s award before and after. Nothing is saved until then."
    confirm_button = "Record the finding on the claims ticked"
    what_was_done = "Claims given this finding"

    def plans(self, form: BulkFindingForm) -> list[bulk.Plan]:
        finding, reasons = form.bulk_finding, form.shared_reasons
        return bulk.plan_findings(self.caseload, finding, reasons, self.user, self.now)

    def confirm_one(self, claim: Claim, form: BulkFindingForm, previewed: str) -> None:
        find_as_previewed(
            claim_id=claim.pk,
            finding=form.bulk_finding,
            reasons=form.shared_reasons,
            previewed=previewed,
            **self.acting,
        )


class AcceptOnMany(PreviewedView[BulkAcceptanceForm]):
    form_class = BulkAcceptanceForm
    title = "Accept one kind of warning on many claims"
    introduction = "You will see each claim’s warning before anything is saved. No award changes."
    confirm_button = "Accept the warning on the claims ticked"
    what_was_done = "Claims with this warning accepted"

    @cached_property
    def topics(self) -> list[str]:
        return bulk.topics_to_accept(self.caseload, self.user)

    @property
    def nothing_to_do(self) -> str:
        is_idle = self.request.method == "GET" and not self.topics
        return "None of these claims has a warning that can be accepted." if is_idle else ""

    def get_initial(self) -> dict[str, Any]:
        only = self.topics[0] if len(self.topics) == 1 else ""
        return super().get_initial() | {"topic": self.request.GET.get("warning") or only}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"topics": self.topics}

    def plans(self, form: BulkAcceptanceForm) -> list[bulk.Plan]:
        acceptance, reasons = form.acceptance, form.shared_reasons
        return bulk.plan_acceptances(self.caseload, acceptance, reasons, self.user, self.now)

    def confirm_one(self, claim: Claim, form: BulkAcceptanceForm, previewed: str) -> None:
        accept_as_previewed(
            claim_id=claim.pk,
            acceptance=form.acceptance,
            reasons=form.shared_reasons,
            previewed=previewed,
            **self.acting,
        )
