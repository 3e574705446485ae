from datetime import timedelta
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.template.defaultfilters import pluralize
from django.urls import reverse

from claims.actions.evidence import add_evidence, describe_evidence, remove_evidence, tie_evidence
from claims.forms.evidence import (
    DescriptionForm,
    DescriptionsForm,
    EvidenceForm,
    SupportsForm,
    headings_to_offer,
    store_uploads,
)
from claims.models import Evidence
from claims.queries.cover import cover_of, supports_of
from claims.queries.deadlines import evidence_due, has_time_for_evidence
from claims.queries.task_list import next_page
from claims.views.base import ClaimView, DraftView
from p232site.core.changes import changing
from p232site.core.errors import Refused
from p232site.core.forms import Form, FormT


class EvidenceView(ClaimView[EvidenceForm]):
    title = "Evidence"
    template_name = "claims/evidence.html"
    form_class = EvidenceForm

    @property
    def continues(self) -> bool:
        """Whether “Continue” was pressed, which uploads any files and moves on."""
        return self.claim.is_draft and "continue" in self.request.POST

    def get_form_kwargs(self) -> dict[str, Any]:
        headings = {name: label for name, (label, _) in headings_to_offer(self.claim).items()}
        options = {"describe_later": self.claim.is_draft, "headings": headings}
        return super().get_form_kwargs() | options | {"may_be_empty": self.continues}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        claim = self.claim
        evidence = claim.evidence.select_related("file", "added_by")
        return super().get_context_data(
            evidence=evidence,
            listed=[(item, supports_of(item, claim)) for item in evidence],
            cover=cover_of(claim),
            open_until=has_time_for_evidence(claim, self.now) and evidence_due(claim),
            **kwargs,
        )

    def form_valid(self, form: EvidenceForm) -> HttpResponse:
        self.refused = form.files_field.problems
        return super().form_valid(form)

    def perform(self, data: dict[str, Any]) -> str:
        claim_id = self.claim.pk
        files = store_uploads(data["uploads"], self.now, self.claim.party_id)
        with changing():
            for place, file in enumerate(files):
                add_evidence(
                    claim_id=claim_id,
                    file=file,
                    description=data["description"],
                    supports=dict.fromkeys(data["headings"]),
                    by=self.user,
                    now=self.now + place * timedelta.resolution,  # keeps the files in order
                )
        for problem in self.refused:
            messages.error(self.request, f"Not added: {problem}")
        if files:
            self.confirm(f"{len(files)} file{pluralize(len(files))} added.")
        if self.refused or not self.continues:
            return self.request.path
        if self.claim.evidence.filter(description="").exists():
            return reverse("claims:describe_all", args=[self.claim.reference])
        return next_page(self.claim, "claims:evidence", self.now)


class DescriptionsView(DraftView[DescriptionsForm]):
    title = "Describe the evidence"
    introduction = "Say what each file shows, such as “Gas invoice for 12 to 14 March”."
    form_class = DescriptionsForm

    @property
    def back_url(self) -> str:
        return reverse("claims:evidence", args=[self.claim.reference])

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"evidence": self.claim.evidence.select_related("file")}

    def form_valid(self, form: DescriptionsForm) -> HttpResponse:
        form.cleaned_data = {"descriptions": form.descriptions()}
        return super().form_valid(form)

    def perform(self, data: dict[str, Any]) -> str:
        editor: dict[str, Any] = {"claim_id": self.claim.pk, "by": self.user, "now": self.now}
        with changing():
            for key, words in data["descriptions"].items():
                describe_evidence(evidence_id=key, description=words, **editor)
        return self.back_url


class OneFileView(DraftView[FormT]):
    @cached_property
    def evidence(self) -> Evidence:
        return get_object_or_404(self.claim.evidence, pk=self.kwargs["evidence_id"])

    @property
    def back_url(self) -> str:
        return reverse("claims:evidence", args=[self.claim.reference])


class RemovalView(OneFileView[Form]):
    introduction = "It will no longer be part of the claim. To have it back, upload it again."
    button = "Remove the file"
    warning = True

    @property
    def title(self) -> str:
        return f"Remove {self.evidence.file.name}?"

    def perform(self, data: dict[str, Any]) -> str:
        key = self.kwargs["evidence_id"]
        try:
            remove_evidence(claim_id=self.claim.pk, evidence_id=key, **self.acting)
            self.confirm("File removed.")
        except Refused as refusal:  # Redirect: without the file, this page would be a 404.
            messages.error(self.request, str(refusal))
        return self.back_url


class DescriptionView(OneFileView[DescriptionForm]):
    form_class = DescriptionForm

    @property
    def title(self) -> str:
        return f"Describe {self.evidence.file.name}"

    def get_initial(self) -> dict[str, Any]:
        return {"description": self.evidence.description}

    def perform(self, data: dict[str, Any]) -> str:
        about = {"claim_id": self.claim.pk, "evidence_id": self.evidence.pk}
        describe_evidence(description=data["description"], **about, **self.acting)
        return self.back_url


class SupportsView(ClaimView[SupportsForm]):
    form_class = SupportsForm
    introduction = (
        "Tick each cost that it supports. If you also say for how much, the committee can see "
        "how much of your claim the evidence covers."
    )

    @cached_property
    def evidence(self) -> Evidence:
        return get_object_or_404(self.claim.evidence, pk=self.kwargs["evidence_id"])

    @property
    def title(self) -> str:
        return f"Which costs does {self.evidence.file.name} support?"

    @property
    def back_url(self) -> str:
        return reverse("claims:evidence", args=[self.claim.reference])

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"claim": self.claim, "evidence": self.evidence}

    def form_valid(self, form: SupportsForm) -> HttpResponse:
        form.cleaned_data = {"supports": form.supports()}
        return super().form_valid(form)

    def perform(self, data: dict[str, Any]) -> str:
        tie_evidence(claim_id=self.claim.pk, evidence_id=self.evidence.pk, **data, **self.acting)
        return self.done(f"Saved what {self.evidence.file.name} supports.")
