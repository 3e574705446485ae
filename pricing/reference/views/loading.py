from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse, reverse_lazy
from django.utils.functional import cached_property
from django.views.decorators.http import require_POST, require_safe

from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.core.arrival import arrived_at
from p232site.core.errors import Refused
from p232site.core.forms import Form
from p232site.core.london import london_date
from p232site.core.paging import page_of
from p232site.files.actions.storage import store_file
from pricing.reference.actions import uploads
from pricing.reference.forms import ConfirmForm, FetchForm, FilesForm, KindsForm
from pricing.reference.models import Upload
from pricing.reference.queries import coverage
from pricing.reference.readers import Kind


@require_safe
def overview(request: HttpRequest) -> HttpResponse:
    holdings = [(each, reverse(f"console:{list_name(each.kind)}")) for each in coverage.holdings()]
    context = {"holdings": holdings, "uploads": Upload.objects.defer("reports", "problems")[:8]}
    return render(request, "reference/overview.html", context)


def list_name(kind: Kind) -> str:
    return kind.value.replace("-", "_")


@require_safe
def covered_days(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in coverage.BY_PERIOD:
        raise Http404
    page = page_of(request, coverage.stretches(Kind(kind)))
    context = {"kind": Kind(kind), "kinds": coverage.BY_PERIOD, "page": page}
    return render(request, "reference/coverage.html", context)


class LoadFiles(ActionView[FilesForm]):
    form_class = FilesForm
    template_name = "reference/load.html"
    title = "Load files"
    button = "Check the files"
    back_url = reverse_lazy("console:reference_data")

    def perform(self, data: dict[str, Any]) -> str:
        files = [store_file(file, name=file.name, now=self.now) for file in data["uploads"]]
        upload = uploads.start_upload(files=files, told=data["told"], **self.acting)
        return upload.get_absolute_url()


class FetchFromInsights(ActionView[FetchForm]):
    form_class = FetchForm
    template_name = "reference/fetch.html"
    title = "Fetch from Insights"
    button = "Fetch and check"
    back_url = reverse_lazy("console:reference_data")

    def perform(self, data: dict[str, Any]) -> str:
        first = data["first"] or london_date(self.now)
        upload = uploads.start_fetch(
            kind=data["kind"], first=first, last=data["last"] or first, **self.acting
        )
        return upload.get_absolute_url()


class UploadPage(ActionView[Form]):
    """Show an upload's progress, any question about its kind, its preview, then its outcome."""

    form_class = ConfirmForm
    template_name = "reference/upload.html"

    @cached_property
    def upload(self) -> Upload:
        return get_object_or_404(Upload, pk=self.kwargs["upload_id"])

    def get_form(self, form_class: type[Form] | None = None) -> Form:
        if self.upload.guessed:
            form: Form = KindsForm(names=self.upload.guessed, **self.get_form_kwargs())
        else:
            form = super().get_form(form_class)
            if not any(report["held"] for report in self.upload.reports):
                del form.fields["replace_settled"]
        # Both forms carry it, since a double click on the first arrives as a confirmation.
        form.fields["seen"] = forms.CharField(
            widget=forms.HiddenInput, required=False, initial=self.upload.preview_digest
        )
        return form

    def render_to_response(self, context: dict[str, Any], **kwargs: Any) -> HttpResponse:
        response = super().render_to_response({**context, "upload": self.upload}, **kwargs)
        if self.upload.is_working:
            response["Refresh"] = "2"
        return response

    def perform(self, data: dict[str, Any]) -> str:
        acting: dict[str, Any] = {"upload_id": self.upload.pk, **self.acting}
        if self.upload.guessed:
            uploads.set_file_kinds(
                kinds={at: data[f"kind-{at}"] for at in self.upload.guessed}, **acting
            )
        else:
            replace_settled = data.get("replace_settled", False)
            uploads.confirm_upload(replace_settled=replace_settled, seen=data["seen"], **acting)
        return self.upload.get_absolute_url()


@require_POST
def discard(request: HttpRequest, upload_id: Any) -> HttpResponse:
    upload = get_object_or_404(Upload, pk=upload_id)
    try:
        uploads.discard_upload(upload_id=upload.pk, by=signed_in(request), now=arrived_at(request))
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect(upload)
