from functools import cached_property
from typing import Any

from django.shortcuts import get_object_or_404
from django.template.defaultfilters import pluralize
from django.urls import reverse

from claims.actions.evidence import add_evidence, describe_evidence
from claims.forms.evidence import DescriptionForm, EvidenceForm, store_uploads
from claims.models import Evidence
from claims.queries.deadlines import evidence_due, has_time_for_evidence
from claims.views.base import ClaimView, DraftView
from p232site.core.changes import changing


class EvidenceView(ClaimView[EvidenceForm]):
    title = "Evidence"
    template_name = "claims/evidence.html"
    form_class = EvidenceForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"describe_later": self.claim.is_draft}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        claim = self.claim
        return super().get_context_data(
            evidence=claim.evidence.select_related("file", "added_by"),
            open_until=has_time_for_evidence(claim, self.now) and evidence_due(claim),
            **kwargs,
        )

    def perform(self, data: dict[str, Any]) -> str:
        claim_id = self.claim.pk
        files = store_uploads(data["uploads"], self.now)
        with changing():
            for file in files:
                add_evidence(
                    claim_id=claim_id,
                    file=file,
                    description=data["description"],
                    by=self.user,
                    now=self.now,
                )
        self.confirm(f"{len(files)} file{pluralize(len(files))} added.")
        return self.request.path


class DescriptionView(DraftView[DescriptionForm]):
    form_class = DescriptionForm

    @cached_property
    def evidence(self) -> Evidence:
        return get_object_or_404(self.claim.evidence, pk=self.kwargs["evidence_id"])

    @property
    def title(self) -> str:
        return f"Describe {self.evidence.file.name}"

    @property
    def back_url(self) -> str:
        return reverse("claims:evidence", args=[self.claim.reference])

    def get_initial(self) -> dict[str, Any]:
        return {"description": self.evidence.description}

    def perform(self, data: dict[str, Any]) -> str:
        about = {"claim_id": self.claim.pk, "evidence_id": self.evidence.pk}
        describe_evidence(description=data["description"], by=self.user, now=self.now, **about)
        return self.back_url
