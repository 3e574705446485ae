"""The pages on which a signatory signs. A preparer can fill the short forms in for them."""

from datetime import datetime
from functools import cached_property
from typing import Any, TypeVar

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from claims.actions.lifecycle import withdraw_claim
from claims.actions.lodging import lodge_claim
from claims.actions.prepared_forms import discard_prepared_form, prepare_form
from claims.forms.evidence import store_uploads
from claims.forms.signing import LodgingForm, SignedForm, WithdrawalForm
from claims.models import Evidence, PreparedForm
from claims.queries.amending import why_not_amended
from claims.queries.checks import checks_on_draft
from claims.queries.claim_windows import Window
from claims.queries.cover import cover_of
from claims.queries.deadlines import Deadlines
from claims.queries.draft_deadlines import earliest_deadline
from claims.queries.exceptional_costs import anticipation_at_risk
from claims.queries.signed_content import content_of, digest_of
from claims.queries.signing_summary import changes_to, unit_rows
from claims.queries.volumes import volume_study
from claims.rules.checks import Check
from claims.schedules.actions.price_changes import refresh_schedule
from claims.schedules.documents.charts import volume_chart
from claims.schedules.rules.study import Study
from claims.views.base import ClaimView, DraftView, may_sign
from claims.views.unsent import KeptFormView
from p232site.accounts.models import User
from p232site.accounts.queries import require_signatory
from p232site.core.arrival import first_sent_at
from p232site.files.models import StoredFile
from p232site.people.actions.identity import confirm_identity

_Form = TypeVar("_Form", bound=SignedForm)


class SigningView(KeptFormView[_Form]):
    template_name = "claims/signed_form.html"
    title: str
    can_be_prepared = True

    @cached_property
    def now(self) -> datetime:
        """When the form was first sent, so that a failure on our side cannot make it late."""
        return first_sent_at(self.request)

    @property
    def party_id(self) -> int:
        raise NotImplementedError

    def sign(self, data: dict[str, Any]) -> str:
        """Call the action and return the next URL. The signatory's password has been checked."""
        raise NotImplementedError

    @property
    def subject(self) -> object:
        """What the form is about, for the list of those that await a signature."""
        raise NotImplementedError

    @cached_property
    def prepared(self) -> PreparedForm | None:
        forms = PreparedForm.objects.filter(party=self.party_id, address=self.request.path)
        return forms.first() if self.can_be_prepared else None

    @property
    def is_preparing(self) -> bool:
        tries_to_sign = "password" in self.request.POST or may_sign(self.request, self.party_id)
        return self.can_be_prepared and not tries_to_sign

    def get_form(self, form_class: type[_Form] | None = None) -> _Form:
        form = super().get_form(form_class)
        if self.prepared:
            form.initial |= self.prepared.answers
            form.offer(list(self.prepared.files.all()))
        if self.is_preparing:
            del form.fields["declared"], form.fields["password"]
        return form

    def files_in(self, data: dict[str, Any]) -> list[StoredFile]:
        return [
            *data.get("enclosed", ()),
            *store_uploads(data.get("uploads", ()), self.now, self.party_id),
        ]

    def perform(self, data: dict[str, Any]) -> str:
        if self.is_preparing:
            return self._keep_for_signatory(data)
        require_signatory(self.user, self.party_id)
        confirm_identity(self.request, data["password"])
        address = self.sign(data)
        if self.prepared:
            discard_prepared_form(form_id=self.prepared.pk, **self.acting)
        return address

    def _keep_for_signatory(self, data: dict[str, Any]) -> str:
        typed = data.keys() - {"uploads", "enclosed"}
        prepare_form(
            party_id=self.party_id,
            address=self.request.path,
            title=f"{self.title}: {self.subject}",
            answers={name: self.request.POST.get(name, "") for name in typed},
            files=self.files_in(data),
            **self.acting,
        )
        self.confirm(
            "Saved, and we are emailing your signatories. It has no effect until one signs."
        )
        return reverse("claims:home")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        signatories = User.objects.signing_for(self.party_id)
        signs = may_sign(self.request, self.party_id)
        return super().get_context_data(may_sign=signs, signatories=signatories, **kwargs)


class ClaimSigningView(ClaimView[_Form], SigningView[_Form]):
    @property
    def party_id(self) -> int:
        return self.claim.party_id

    @property
    def subject(self) -> object:
        return self.claim


class CheckView(ClaimSigningView[LodgingForm], DraftView[LodgingForm]):
    title = "Check your answers"
    template_name = "claims/check.html"
    form_class = LodgingForm
    button = "Sign and lodge"
    can_be_prepared = False

    @cached_property
    def study(self) -> Study | None:
        for claim in filter(None, [self.claim, self.claim.amends]):
            refresh_schedule(claim)
        return volume_study(self.claim)

    @cached_property
    def deadlines(self) -> Deadlines:
        return Deadlines()

    @cached_property
    def checks(self) -> list[Check]:
        return checks_on_draft(self.claim, self.now, self.deadlines, self.study)

    def get_form_kwargs(self) -> dict[str, Any]:
        has_warnings = any(not check.blocks for check in self.checks)
        return super().get_form_kwargs() | {"has_warnings": has_warnings}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        claim, form = self.claim, context["form"]
        if form.is_bound:  # a colleague's change may be why it was refused
            claim.refresh_from_db()
            del self.study, self.checks
        deadlines, checks = self.deadlines, self.checks
        warnings = [check for check in checks if not check.blocks]
        content = content_of(claim, warnings)
        # The next signature must cover what this page shows, whatever was posted before.
        form.show_again(seen=digest_of(content))
        supporting = claim.evidence.exclude(kind=Evidence.Kind.DIRECTORS_STATEMENT)
        return context | {
            "content": content,
            "unit_rows": unit_rows(claim),
            "cover": cover_of(claim),
            "untied": supporting.filter(supports={}).count(),
            "changes": changes_to(claim, content),
            "obstacles": [check for check in checks if check.blocks],
            "deadline": earliest_deadline(claim, self.now, deadlines),
            "volume_chart": self.study and volume_chart(self.study),
            "warnings": warnings,
            "unsupported": not (supporting.exists() or content["evidence_until"]),
        }

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.claim.is_draft:
            return redirect("claims:confirmation", self.claim.reference)
        return super().post(request, *args, **kwargs)

    def sign(self, data: dict[str, Any]) -> str:
        lodge_claim(claim_id=self.claim.pk, seen=data["seen"], **self.acting)
        return reverse("claims:confirmation", args=[self.claim.reference])


class WithdrawalView(ClaimSigningView[WithdrawalForm]):
    title = "Withdraw this claim"
    template_name = "claims/withdraw.html"
    form_class = WithdrawalForm
    button = "Sign and withdraw"
    warning = True

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.claim.can_be_withdrawn:
            return redirect(self.claim)
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        deadlines = Deadlines()
        return super().get_context_data(
            countdown=deadlines.countdown(deadlines.of(Window.of(self.claim).binding), self.now),
            deadline=earliest_deadline(self.claim, self.now, deadlines),
            may_amend=not why_not_amended(self.claim, self.now),
            anticipation_at_risk=anticipation_at_risk(self.claim, self.now),
            **kwargs,
        )

    def sign(self, data: dict[str, Any]) -> str:
        withdraw_claim(claim_id=self.claim.pk, reason=data["reason"], **self.acting)
        return self.done(f"{self.claim} has been withdrawn.")
