"""Released parts of upload pages. The first base had three methods in place of `plan`."""

from typing import Any, Generic, TypeVar

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect

from p232site.core.forms import Form, FormT
from p232site.files.actions.uploads import SentTable, TablePlan
from p232site.files.models import StoredFile
from p232site.files.tables import Document
from p232site.files.views import uploads

_Content = TypeVar("_Content")


class TableUploadView(uploads.TableUploadView[FormT], Generic[FormT, _Content]):
    def read(self, document: Document, data: dict[str, Any]) -> _Content:
        raise NotImplementedError

    def effects(self, content: _Content, data: dict[str, Any]) -> list[str]:
        raise NotImplementedError

    def load(self, content: _Content, data: dict[str, Any]) -> str:
        """Call the action, and return the address to go to next."""
        raise NotImplementedError

    def perform(self, data: dict[str, Any]) -> str:
        return super().perform(self.request.POST.dict() | {self.file_field: data[self.file_field]})

    def plan(self, sent: SentTable) -> TablePlan:
        (form := self._form_as_sent(sent.arguments, sent.file)).full_clean()
        content, data = self.read(sent.document, form.cleaned_data), form.cleaned_data
        return TablePlan(self.effects(content, data), lambda: self.load(content, data))

    def _is_for_worker(self, file: StoredFile) -> bool:
        return False

    def _loaded(self, result: str) -> HttpResponse:
        return redirect(result)


class UploadForm(Form):
    """The form for a schedule's workbook, from when replacing figures took a tick."""

    file = forms.FileField(
        label="Filled-in workbook",
        help_text="XLSX or CSV.",
        error_messages={"required": "Choose the file to upload."},
    )
    overwrite = forms.BooleanField(
        label="Replace figures already entered, where the file differs", required=False
    )

    def __init__(self, *, has_lines: bool, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if not has_lines:
            del self.fields["overwrite"]
