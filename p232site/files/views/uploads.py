"""The base of a page that takes a table, shows its effects, and loads it once confirmed."""

from datetime import timedelta
from decimal import Decimal
from http import HTTPStatus
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize

from p232site.accounts.views import ActionView
from p232site.core.errors import Refused
from p232site.core.forms import FormT
from p232site.core.rate_limits import seconds_to_wait
from p232site.files.actions import uploads
from p232site.files.actions.background import start_background_request
from p232site.files.actions.storage import store_file
from p232site.files.models import BackgroundRequest, StoredFile, UploadState
from p232site.files.tables import limits
from p232site.files.views.background import background_request_of, progress_page
from p232site.jobs.worker import heartbeat

_CHECK_LASTS = timedelta(days=1)
_DAILY_MEGABYTES = 5000
LARGE_BYTES = 8 * limits.MEGABYTE
_PACKING = 3  # about how many times smaller a workbook is than its text


def describe_additions(noun: str, *, new: int, given: int) -> str:
    sentence = f"{new:,} {noun}{pluralize(new)} would be recorded."
    if repeats := given - new:
        sentence += f" {repeats:,} {pluralize(repeats, 'is,are')} already on record, or repeated."
    return sentence


class TableUploadView(ActionView[FormT]):
    """An upload page. Each check, and each confirmation, is recorded as a `BackgroundRequest`.

    Set `plan` to a module-level function, which the worker calls if the file is large. It must
    check the sender's permission itself, and change nothing until its `load` is called.
    """

    plan: uploads.Planner
    file_field = "file"
    button = "Check the file"
    confirm_button = "Load the file"

    def perform(self, data: dict[str, Any]) -> str:
        sent = data.pop(self.file_field)
        key, megabytes = f"tables:{self.user.pk}", sent.size // limits.MEGABYTE + 1
        if seconds_to_wait(key, most=_DAILY_MEGABYTES, seconds=24 * 3600, cost=megabytes):
            raise Refused(f"One person may upload {_DAILY_MEGABYTES:,} MB of tables in a day.")
        arguments = data | {name: str(value) for name, value in self.kwargs.items()}
        arguments["plan"] = f"{self.plan.__module__}.{self.plan.__name__}"
        file = store_file(sent, name=sent.name, now=self.now)
        return self._submit(file, arguments).get_absolute_url()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form_page = super().get(request, *args, **kwargs)  # this checks the page's permissions
        if form_page.status_code != HTTPStatus.OK:
            return form_page
        if work := background_request_of(request):
            return self._page_for(work)
        if request.GET.keys() & {"request", "check"}:
            messages.warning(request, "That check has expired. Choose the file again.")
            return redirect(request.path)
        return form_page

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "checked" not in request.POST:
            return super().post(request, *args, **kwargs)
        form, checked = self.get_form(), background_request_of(request, key=request.POST["checked"])
        if checked and uploads.is_loaded_already(checked):
            return self._already_loaded()
        try:
            if not (checked and checked.file and self._can_be_confirmed(checked)):
                raise Refused("That check has expired, or is not yours. Nothing was loaded.")
            form = self._form_as_sent(checked.arguments, checked.file)
            shown = checked.outcome["reports"]
            answers = {
                each["name"]: request.POST.get(each["name"], each["answer"])
                for each in shown["questions"]
            }
            # A new answer asks for a new preview, and confirms nothing.
            is_new = any(answers[each["name"]] != each["answer"] for each in shown["questions"])
            answers["confirmed"] = None if shown["waiting"] or is_new else shown
            work = self._submit(checked.file, checked.arguments | answers)
        except Refused as refusal:
            form.add_refusal(refusal)
            return self.form_invalid(form)
        is_loaded = work.outcome.get("state") == UploadState.LOADED
        return self._page_for(work) if is_loaded else redirect(work)

    def check_page(self, context: dict[str, Any]) -> HttpResponse:
        return render(self.request, "files/check.html", context)

    def _can_be_confirmed(self, work: BackgroundRequest) -> bool:
        is_recent = self.now - work.asked_at < _CHECK_LASTS
        return is_recent and work.outcome.get("state") == UploadState.READY

    def _form_as_sent(self, arguments: dict[str, Any], file: StoredFile) -> FormT:
        as_sent = {"data": arguments, "files": {self.file_field: file}}
        return self.get_form_class()(**self.get_form_kwargs() | as_sent)

    def _is_for_worker(self, file: StoredFile) -> bool:
        """Large files go to the worker, unless it is down: a deadline may be near."""
        is_packed = not file.name.lower().endswith((".csv", ".txt", ".tsv", ".json"))
        is_large = file.size * (_PACKING if is_packed else 1) > LARGE_BYTES
        return is_large and heartbeat.is_alive(heartbeat.WORKER, self.now)

    def _submit(self, file: StoredFile, arguments: dict[str, Any]) -> BackgroundRequest:
        asked: dict[str, Any] = {"arguments": arguments, "address": self.request.path, "file": file}
        if self._is_for_worker(file):
            return start_background_request(uploads.process_table, **asked, **self.acting)
        work = BackgroundRequest(**asked, owner=self.user, asked_at=self.now)
        return uploads.process_table_at_once(work, self.plan)

    def _loaded(self, result: str) -> HttpResponse:
        return redirect(self.done(result))

    def _already_loaded(self) -> HttpResponse:
        messages.warning(self.request, uploads.ALREADY_LOADED)
        return redirect(getattr(self, "back_url", None) or self.request.path)

    def _page_for(self, work: BackgroundRequest) -> HttpResponse:
        match work.outcome:
            case {"state": UploadState.LOADED, "reports": result}:
                return self._loaded(result)
            case {"state": _} if uploads.is_loaded_already(work):
                return self._already_loaded()
            case {"state": UploadState.READY, "reports": shown}:
                changes = [
                    uploads.Change(label, Decimal(before), Decimal(after), is_volume)
                    for label, before, after, is_volume in shown["changes"]
                ]
                context = shown | {"view": self, "work": work, "changes": changes}
                return self.check_page(context)
            case {"next": url}:  # finished by release 1.0
                return redirect(url)
        return progress_page(self.request, work, str(work.file))
